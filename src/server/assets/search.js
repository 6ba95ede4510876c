// Suggestions under a search box, as an ARIA combobox.

import { call, element, find, latest, termUrl } from "./dom.js";

/** @typedef {{history: string, resource: string, short_name: string, label: string | null, matched: string, status: string}} Hit */
/** @typedef {{title: string, facts: string[], url: string}} Suggestion */
/** @typedef {[title: string, name: string, status: string, url: string, names: string]} IndexRow */

const MOST = 8;

/**
 * @param {string} url
 * @param {string} text
 * @returns {Promise<Suggestion[]>}
 */
async function askServer(url, text) {
  /** @type {{hits: Hit[]}} */
  const { hits } = await (await call(`${url}?limit=${MOST}&q=${encodeURIComponent(text)}`)).json();
  return hits.map((hit) => {
    const title = hit.label ?? hit.short_name;
    const facts = [`${hit.short_name} in ${hit.history}`];
    if (hit.status !== "present") facts.push(hit.status);
    if (hit.matched !== title && hit.matched !== hit.short_name) facts.push(`also called “${hit.matched}”`);
    return { title, facts, url: termUrl(hit.history, hit.resource) };
  });
}

/** @type {Promise<IndexRow[]> | undefined} */
let index;

/**
 * Searches the index of a static site. Each term's names are in lower case, with a line end around each.
 * @param {string} url
 * @param {string} text
 * @returns {Promise<Suggestion[]>}
 */
async function askIndex(url, text) {
  index ??= call(url).then((response) => response.json());
  const wanted = text
    .toLowerCase()
    .replace(/[_\s]+/g, " ")
    .trim();
  const words = wanted.split(" ");
  /** @param {IndexRow} row */
  const distance = ([, , status, , names]) => {
    const closeness = [`\n${wanted}\n`, `\n${wanted}`, ` ${wanted}`, ""].findIndex((form) => names.includes(form));
    return 2 * closeness + Number(status !== "present");
  };
  const rows = (await index).filter((row) => wanted && words.every((word) => row[4].includes(word)));
  rows.sort((a, b) => distance(a) - distance(b) || a[0].length - b[0].length);
  return rows
    .slice(0, MOST)
    .map(([title, name, status, url]) => ({ title, facts: status === "present" ? [name] : [name, status], url }));
}

/**
 * @param {Suggestion} suggestion
 * @param {number} place
 * @returns {HTMLLIElement}
 */
function option({ title, facts, url }, place) {
  const attributes = { role: "option", id: `suggestion-${place}`, "data-url": url };
  return element("li", attributes, title, element("div", { class: "muted small" }, facts.join(" · ")));
}

/** @param {HTMLFormElement} form */
export function suggest(form) {
  const input = find(form, "input[type=search]", HTMLInputElement);
  const history = new FormData(form).get("history");
  const route = history ? `api/v1/histories/${encodeURIComponent(String(history))}/search` : "api/v1/search";
  const { index: indexUrl } = form.dataset;
  // Without suggestions the form still works, and its page says what is wrong.
  const ask = () => (indexUrl ? askIndex(indexUrl, input.value) : askServer(route, input.value)).catch(() => []);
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
  /** @param {Suggestion[]} hits */
  const show = (hits) => {
    options = hits.map(option);
    list.replaceChildren(...options);
    list.hidden = hits.length === 0;
    input.setAttribute("aria-expanded", String(!list.hidden));
    choose(-1);
  };
  show([]);

  const look = latest(100, async (isStale) => {
    const found = await ask();
    if (!isStale() && document.activeElement === input) show(found);
  });
  // A static site has no page of results, so it goes to the best one, or else to the list of all terms.
  form.addEventListener("submit", async (event) => {
    if (!indexUrl) return;
    event.preventDefault();
    location.assign((await ask())[0]?.url ?? form.action);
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
