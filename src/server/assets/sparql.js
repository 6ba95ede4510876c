// Runs the query on the SPARQL page, and shows its rows.

import { alertFor, call, element, find, termUrl } from "./dom.js";

/** @typedef {{type: string, value: string}} Term */

const MOST_ROWS = 1000;

/**
 * A value by its short name. A change links to its page, and so does a term if its history is known.
 * @param {Term | undefined} term
 * @param {string} history
 * @returns {HTMLElement}
 */
function cell(term, history) {
  if (term?.type !== "uri") return element("td", {}, term?.value ?? "");
  const [, name = "", id] = /^urn:ontotrace:([^/]+)\/changes\/(\w+)$/.exec(term.value) ?? [];
  const short = term.value.replace(/^.*[#/](?=.)/, "");
  const isVocabulary = /^(urn:ontotrace:|https:\/\/w3id\.org\/ontotrace\/|http:\/\/www\.w3\.org\/)/.test(term.value);
  const search = `search?q=${encodeURIComponent(term.value)}`;
  const own = history ? termUrl(history, term.value) : search;
  const href = id ? `h/${encodeURIComponent(name)}/changes/${id}` : !isVocabulary && own;
  return element("td", { title: term.value }, href ? element("a", { href }, short) : short);
}

/**
 * @param {Response} response
 * @param {string} history
 * @returns {Promise<HTMLElement[]>}
 */
async function shown(response, history) {
  if (!response.headers.get("Content-Type")?.includes("json")) return [element("pre", {}, await response.text())];
  const { head, results, boolean } = await response.json();
  if (!results) return [element("p", { class: "lead" }, boolean ? "Yes." : "No.")];
  /** @type {[string[], Record<string, Term>[]]} */
  const [names, rows] = [head.vars, results.bindings];
  if (!rows.length) return [element("p", { class: "empty" }, "No rows. Take a pattern out, or try another history.")];
  const headings = element("tr", {}, ...names.map((name) => element("th", {}, name)));
  const body = rows
    .slice(0, MOST_ROWS)
    .map((row) => element("tr", {}, ...names.map((name) => cell(row[name], history))));
  const count = rows.length > MOST_ROWS ? `The first ${MOST_ROWS} of ${rows.length} rows` : `Rows: ${rows.length}`;
  return [
    element("h2", {}, count),
    element("table", {}, element("thead", {}, headings), element("tbody", {}, ...body)),
  ];
}

/** @param {HTMLFormElement} form */
export function start(form) {
  const results = find(document, "#results", HTMLElement);
  const run = async () => {
    const body = new URLSearchParams();
    for (const [name, value] of new FormData(form)) if (value) body.append(name, String(value));
    history.replaceState(null, "", `${location.pathname}?${body}`);
    results.replaceChildren(element("p", { class: "muted" }, "Running…"));
    try {
      const headers = { Accept: "application/sparql-results+json, text/turtle" };
      const response = await call("sparql", { method: "POST", body, headers });
      results.replaceChildren(...(await shown(response, body.get("history") ?? "")));
    } catch (error) {
      results.replaceChildren(alertFor(error));
    }
  };
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run();
  });
  if ("run" in form.dataset) run();
}
