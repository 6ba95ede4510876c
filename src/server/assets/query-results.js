// Shows the answers to a drawn query.

import { element, termUrl } from "./dom.js";
import { nameOf } from "./query-document.js";

/** @typedef {import("./query-document.js").Query} Query */
/** @typedef {{value: string, label: string, change: string | null, term: boolean}} Cell */
/** @typedef {{count: number, rows: Cell[][]}} Rows */
/**
 * @typedef {object} Part
 * @property {string[]} nodes
 * @property {string[]} columns
 * @property {string | null} problem
 * @property {string | null} sparql
 * @property {Rows | null} answers
 * @property {Rows | null} gained
 * @property {Rows | null} lost
 */

/**
 * @param {Part} part
 * @returns {string}
 */
export function countOf({ answers, gained, lost }) {
  if (!answers) return "unfinished";
  const since = gained && lost ? ` (+${gained.count} −${lost.count})` : "";
  return `${answers.count.toLocaleString("en")} ${answers.count === 1 ? "answer" : "answers"}${since}`;
}

/**
 * @param {Query} query
 * @param {Part} part
 * @returns {HTMLElement}
 */
export function section(query, part) {
  const names = (/** @type {string[]} */ ids) =>
    ids.flatMap((id) => query.nodes.filter((node) => node.id === id)).map((node) => nameOf(query, node));
  const cell = (/** @type {Cell} */ { value, label, change, term }) => {
    const page = change ? `h/${encodeURIComponent(query.history)}/changes/${change}` : termUrl(query.history, value);
    return element("td", { title: value }, change || term ? element("a", { href: page }, label) : label);
  };
  const table = (/** @type {string} */ title, /** @type {Rows | null} */ found) => {
    if (!found?.count) return [];
    const shown = found.rows.length < found.count ? `${title}: the first ${found.rows.length}` : title;
    const head = element("tr", {}, ...names(part.columns).map((name) => element("th", {}, name)));
    const body = found.rows.map((row) => element("tr", {}, ...row.map(cell)));
    return [element("h4", {}, shown), element("table", {}, element("thead", {}, head), element("tbody", {}, ...body))];
  };
  const sparql = element("details", {}, element("summary", {}, "SPARQL"), element("pre", {}, part.sparql ?? ""));
  return element(
    "section",
    {},
    element("h2", {}, `${names(part.nodes).join(", ")}: ${countOf(part)}`),
    part.problem ? element("p", { class: "empty" }, `It cannot be asked yet: ${part.problem}.`) : sparql,
    ...table("Gained", part.gained),
    ...table("Lost", part.lost),
    ...table("Answers", part.answers),
  );
}
