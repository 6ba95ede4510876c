// Making elements, and talking to the API. Text only ever goes in as text.

/** @typedef {{file: string | null, line: number | null, message: string}} Problem */
/** @typedef {{detail: string, problems?: Problem[]}} ProblemDocument */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * The element that a page is known to have.
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(parent, selector, type) {
  const found = parent.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${selector}`);
  return found;
}

/** What the server refused, and why. */
export class Refusal extends Error {
  /** @param {ProblemDocument} problem */
  constructor(problem) {
    super(problem.detail);
    this.problems = problem.problems ?? [];
  }
}

/**
 * @param {string} url
 * @param {RequestInit} [options]
 * @returns {Promise<Response>}
 */
export async function call(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Error("The server does not answer. Check that it is running, then try again.");
  });
  if (response.ok) return response;
  throw new Refusal(await response.json().catch(() => ({ detail: response.statusText })));
}

/**
 * @param {unknown} error
 * @returns {HTMLElement}
 */
export function alertFor(error) {
  return element("p", { class: "error", role: "alert" }, error instanceof Error ? error.message : String(error));
}

/**
 * @param {string} history
 * @param {string} resource
 * @returns {string}
 */
export function termUrl(history, resource) {
  return `h/${encodeURIComponent(history)}/term?resource=${encodeURIComponent(resource)}`;
}

/**
 * Runs `work` once the calls have paused, and tells it whether a later call has overtaken it.
 * @param {number} pause
 * @param {(isStale: () => boolean) => Promise<void>} work
 * @returns {() => void}
 */
export function latest(pause, work) {
  let turn = 0;
  return () => {
    const mine = ++turn;
    setTimeout(() => mine === turn && work(() => mine !== turn), pause);
  };
}
