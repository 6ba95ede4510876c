// Suggestions under a search box, as an ARIA combobox.

import { call, element, find, latest, termUrl } from "./dom.js";

/** @typedef {{history: string, resource: string, short_name: string, label: string | null, matched: string, status: string}} Hit */

/**
 * @param {Hit} hit
 * @param {number} place
 * @returns {HTMLLIElement}
 */
function option(hit, place) {
  const title = hit.label ?? hit.short_name;
  const facts = [`${hit.short_name} in ${hit.history}`];
  if (hit.status !== "present") facts.push(hit.status);
  if (hit.matched !== title && hit.matched !== hit.short_name) facts.push(`also called “${hit.matched}”`);
  const attributes = { role: "option", id: `suggestion-${place}`, "data-url": termUrl(hit.history, hit.resource) };
  return element("li", attributes, title, element("div", { class: "muted small" }, facts.join(" · ")));
}

/** @param {HTMLFormElement} form */
export function suggest(form) {
  const input = find(form, "input[type=search]", HTMLInputElement);
  const history = new FormData(form).get("history");
  const url = history ? `/api/v1/histories/${encodeURIComponent(String(history))}/search` : "/api/v1/search";
  const list = element("ul", { class: "suggestions", role: "listbox", id: "suggestions", "aria-label": "Suggestions" });
  form.append(list);
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-controls", list.id);
  input.setAttribute("aria-autocomplete", "list");
  /** @type {HTMLLIElement[]} */
  let options = [];
  let chosen = -1;

  /** @param {number} place */
  const choose = (place) => {
    chosen = place;
    for (const [index, item] of options.entries()) item.setAttribute("aria-selected", String(index === place));
    input.setAttribute("aria-activedescendant", options[place]?.id ?? "");
  };
  /** @param {Hit[]} hits */
  const show = (hits) => {
    options = hits.map(option);
    list.replaceChildren(...options);
    list.hidden = hits.length === 0;
    input.setAttribute("aria-expanded", String(!list.hidden));
    choose(-1);
  };
  show([]);

  const look = latest(100, async (isStale) => {
    // Without suggestions the form still works, and its page says what is wrong.
    const found = await call(`${url}?limit=8&q=${encodeURIComponent(input.value)}`).then(
      (response) => response.json(),
      () => ({ hits: [] }),
    );
    if (!isStale() && document.activeElement === input) show(found.hits);
  });
  input.addEventListener("input", look);
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    const url = options[chosen]?.dataset.url;
    if (event.key === "ArrowDown" && options.length) choose((chosen + 1) % options.length);
    else if (event.key === "ArrowUp" && options.length) choose((chosen < 1 ? options.length : chosen) - 1);
    else if (event.key === "Escape" && options.length) show([]);
    else if (event.key === "Enter" && url) location.assign(url);
    else return;
    event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => {
    const url = event.target instanceof Element && event.target.closest("li")?.dataset.url;
    event.preventDefault();
    if (url) location.assign(url);
  });
}
