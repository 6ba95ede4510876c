// A change opens over the page that links to it, so that the path stays where it was. Its address is the page's, with
// `#change=` and its id.

import { alertFor, call, element, find } from "./dom.js";

const PAGE = location.pathname.slice(new URL(document.baseURI).pathname.length);
/** The page of a change on a server, or else in a static site. */
const CHANGE = /^(?:h\/[^/]+\/changes\/(\w+)|changes\/(\w+)\.html)$/;
const HISTORY = /^h\/[^/]+/.exec(PAGE)?.[0];
const IS_STATIC = document.querySelector("[data-index]") !== null;
const content = element("div", { "aria-live": "polite" });
const dialog = element("dialog", { "aria-label": "The change" });

/** @returns {string | undefined} The address of the change that is open. */
function openUrl() {
  const id = /^#change=(\w+)$/.exec(location.hash)?.[1];
  return id && (IS_STATIC ? `changes/${id}.html` : HISTORY && `${HISTORY}/changes/${id}`);
}

/**
 * Shows what the address asks for.
 * @returns {Promise<boolean>} Whether a change is open.
 */
export async function refresh() {
  const url = openUrl();
  if (!url) {
    dialog.close();
    return false;
  }
  const close = element("form", { method: "dialog" }, element("button", {}, "Close"));
  content.replaceChildren(element("p", { class: "muted" }, "Loading…"));
  dialog.replaceChildren(
    element("div", { class: "toolbar" }, element("a", { href: url }, "Open as a page"), close),
    content,
  );
  if (!dialog.open) dialog.showModal();
  try {
    const page = new DOMParser().parseFromString(await (await call(url)).text(), "text/html");
    if (url === openUrl()) content.replaceChildren(find(page, "article.change", HTMLElement));
  } catch (error) {
    content.replaceChildren(alertFor(error));
  }
  return true;
}

export function watchChangeLinks() {
  document.body.append(dialog);
  document.addEventListener("click", (event) => {
    const link = event.target instanceof Element ? event.target.closest("main a") : null;
    const [, served, written] = CHANGE.exec(link?.getAttribute("href") ?? "") ?? [];
    const id = written ?? (HISTORY && served);
    if (!id || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.pushState(null, "", `${location.pathname}${location.search}#change=${id}`);
    refresh();
  });
  dialog.addEventListener("close", () => {
    if (openUrl()) history.replaceState(null, "", location.pathname + location.search);
  });
  addEventListener("popstate", refresh);
  refresh();
}
