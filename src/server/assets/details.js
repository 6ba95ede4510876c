// A change opens over the page that links to it, so that the path stays where it was. Its address is the page's, with
// `#change=` and its id.

import { alertFor, call, element, find } from "./dom.js";

const HISTORY = /^\/h\/[^/]+/.exec(location.pathname)?.[0];
const content = element("div", { "aria-live": "polite" });
const dialog = element("dialog", { "aria-label": "The change" });

/** @returns {string | undefined} The address of the change that is open. */
function openUrl() {
  const id = /^#change=(\w+)$/.exec(location.hash)?.[1];
  return id && HISTORY && `${HISTORY}/changes/${id}`;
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
    const link = event.target instanceof Element && event.target.closest("main a");
    const id = link && /^\/h\/[^/]+\/changes\/(\w+)$/.exec(link.getAttribute("href") ?? "")?.[1];
    if (!id || !HISTORY || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.pushState(null, "", `#change=${id}`);
    refresh();
  });
  dialog.addEventListener("close", () => {
    if (openUrl()) history.replaceState(null, "", location.pathname + location.search);
  });
  addEventListener("popstate", refresh);
  refresh();
}
