// The page to draw a query on. The server knows the language's rules, and is asked before each edit is taken.

import { alertFor, call, element, find, latest } from "./dom.js";
import { draw, idAt, pointAt, watch } from "./query-canvas.js";
import { addNode, parse, remove } from "./query-document.js";
import { countOf, section } from "./query-results.js";

/** @typedef {import("./query-document.js").Query} Query */
/** @typedef {import("./query-document.js").Kind} Kind */
/** @typedef {{kind: Kind | "role", iri?: string, label?: string}} Piece */

/**
 * @param {string} path
 * @param {Query} query
 * @returns {Promise<{parts: import("./query-results.js").Part[], problem?: string}>}
 */
async function post(path, query) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(query) };
  return (await call(path, options)).json();
}

/**
 * Puts a piece into a query: a role on the nodes it is meant for, a concept in a group, or else a node of its own.
 * @param {Query} query
 * @param {Piece} piece
 * @param {string[]} ids
 * @param {{x: number, y: number}} [at]
 * @returns {string[]} What is then selected.
 */
function put(query, { kind, iri, label }, ids, at) {
  const nodes = ids.flatMap((id) => query.nodes.filter((node) => node.id === id));
  const group = nodes.find((node) => node.kind.endsWith("-group"));
  if (iri && label) query.labels[iri] = label;
  if (kind === "role") {
    const from = nodes[0] ?? addNode(query, "unknown", [], at);
    query.edges.push({ from: from.id, to: (nodes[1] ?? addNode(query, "unknown", [])).id, role: iri });
    return [];
  }
  if (kind === "concept" && group && iri) {
    group.terms = [...new Set([...group.terms, iri])];
    return [group.id];
  }
  const node = addNode(query, kind, iri ? [iri] : [], at);
  return kind.endsWith("-group") ? [node.id] : [];
}

/** @param {HTMLFormElement} form */
export function start(form) {
  const select = (/** @type {string} */ name) => find(form, `[name=${name}]`, HTMLSelectElement);
  const input = (/** @type {string} */ name) => find(form, `[name=${name}]`, HTMLInputElement);
  const button = (/** @type {string} */ name) => find(form, `[name=${name}]`, HTMLButtonElement);
  const canvas = find(form, "#canvas", SVGSVGElement);
  const [results, refusal] = [find(document, "#results", HTMLElement), find(form, "#refusal", HTMLElement)];

  let query = parse(JSON.stringify({ history: select("history").value, nodes: [] }));
  /** Each state so far, and the place of the present one. */
  let [states, place] = [[JSON.stringify(query)], 0];
  /** @type {string[]} */
  let selected = [];
  let counts = new Map();

  const redraw = () => {
    draw(canvas, query, selected, counts);
    button("undo").disabled = place === 0;
    button("redo").disabled = place === states.length - 1;
    button("connect").disabled = selected.length !== 2;
    button("hide").disabled = button("remove").disabled = !selected.length;
  };

  const ask = latest(150, async (isStale) => {
    const asked = structuredClone(query);
    const parts = await post("api/v1/query", asked).then((answer) => answer.parts, alertFor);
    if (isStale()) return;
    counts = new Map(
      Array.isArray(parts) ? parts.map((part) => [part.columns[0] ?? part.nodes[0], countOf(part)]) : [],
    );
    results.replaceChildren(...(Array.isArray(parts) ? parts.map((part) => section(asked, part)) : [parts]));
    results.ariaBusy = "false";
    redraw();
  });

  let listed = "";
  const list = latest(120, async (isStale) => {
    const wanted = new URLSearchParams({ history: query.history, q: input("find").value });
    if (query.version) wanted.set("version", query.version);
    if (listed === String(wanted)) return;
    const found = await call(`api/v1/query/terms?${wanted}`).then((response) => response.json(), alertFor);
    if (isStale()) return;
    listed = String(wanted);
    const lists = ["concept", "role", "individual"].flatMap((kind) => {
      /** @type {{resource: string, label: string}[]} */
      const entries = found[`${kind}s`] ?? [];
      const data = { type: "button", draggable: "true", "data-kind": kind };
      const buttons = entries.map(({ resource, label }) => element("button", { ...data, title: resource }, label));
      return [element("h4", {}, `${kind}s`), element("div", {}, ...(buttons.length ? buttons : ["None match."]))];
    });
    find(form, "#palette", HTMLElement).replaceChildren(...(found instanceof Element ? [found] : lists));
  });

  const show = () => {
    query = parse(states[place] ?? "");
    select("history").value = query.history;
    /** @type {string[]} */
    const versions = JSON.parse(select("history").selectedOptions[0]?.dataset.versions ?? "[]");
    const options = (/** @type {string} */ none) => [new Option(none, ""), ...versions.map((one) => new Option(one))];
    select("version").replaceChildren(...options("the changes"));
    select("since").replaceChildren(...options("none"));
    [select("version").value, select("since").value] = [query.version ?? "", query.since ?? ""];
    select("since").disabled = !query.version;
    input("distinct").checked = query.distinct;
    history.replaceState(null, "", `${location.pathname}?q=${encodeURIComponent(JSON.stringify(query))}`);
    refusal.replaceChildren();
    results.ariaBusy = "true";
    redraw();
    ask();
    list();
  };

  /** Edits wait for one another, so that each starts from the one before. */
  let turn = Promise.resolve();
  const edit = (/** @type {(query: Query) => string[]} */ change) => {
    const step = async () => {
      const next = structuredClone(query);
      const chosen = change(next);
      const checked = await post("api/v1/query/check", next);
      if (checked.problem) throw new Error(`That cannot be drawn: ${checked.problem}.`);
      [states, selected] = [[...states.slice(0, ++place), JSON.stringify(next)], chosen];
      show();
    };
    turn = turn.then(step).catch((error) => refusal.replaceChildren(alertFor(error)));
  };
  const load = (/** @type {string} */ text) =>
    edit((next) => {
      Object.assign(next, { version: undefined, since: undefined }, parse(text));
      return [];
    });
  const drop = (/** @type {string[]} */ ids) =>
    edit((next) => {
      remove(next, ids);
      return [];
    });
  const travel = (/** @type {number} */ by) => {
    turn = turn.then(() => {
      [place, selected] = [Math.max(0, Math.min(states.length - 1, place + by)), []];
      show();
    });
  };

  /** @type {Record<string, () => void>} */
  const actions = {
    connect: () =>
      edit((next) => {
        next.edges.push({ from: selected[0] ?? "", to: selected[1] ?? "" });
        return [];
      }),
    hide: () =>
      edit((next) => {
        for (const node of next.nodes) if (selected.includes(node.id)) node.hidden = !node.hidden;
        return [];
      }),
    remove: () => drop(selected),
    undo: () => travel(-1),
    redo: () => travel(1),
    save: () => {
      const href = URL.createObjectURL(new Blob([JSON.stringify(query, null, 2)], { type: "application/json" }));
      element("a", { href, download: "query.json" }).click();
    },
    load: () => input("file").click(),
  };

  /** @type {(target: EventTarget | null) => Piece | undefined} */
  const pieceOf = (target) => {
    if (!(target instanceof HTMLElement && target.dataset.kind)) return undefined;
    return { kind: /** @type {Kind} */ (target.dataset.kind), iri: target.title, label: target.textContent ?? "" };
  };
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("click", ({ target }) => {
    const piece = pieceOf(target);
    if (piece) edit((next) => put(next, piece, selected));
    else if (target instanceof HTMLButtonElement) actions[target.name]?.();
  });
  /** @type {Piece | undefined} */
  let dragged;
  form.addEventListener("dragstart", (event) => {
    dragged = pieceOf(event.target);
    event.dataTransfer?.setData("text/plain", dragged?.label ?? "");
  });
  canvas.addEventListener("dragover", (event) => dragged && event.preventDefault());
  canvas.addEventListener("drop", (event) => {
    const [piece, onto, at] = [dragged, idAt(event.target), pointAt(canvas, event)];
    event.preventDefault();
    if (piece) edit((next) => put(next, piece, onto ? [onto] : [], at));
  });
  input("find").addEventListener("input", list);
  form.addEventListener("change", async ({ target }) => {
    if (target === input("file")) {
      load((await input("file").files?.[0]?.text()) ?? "");
      input("file").value = "";
    } else if (target !== input("find")) {
      const version = (target !== select("history") && select("version").value) || undefined;
      const since = (version && select("since").value) || undefined;
      const settings = { history: select("history").value, version, since, distinct: input("distinct").checked };
      edit((next) => Object.assign(next, settings) && selected);
    }
  });
  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    if (!(event.target instanceof HTMLInputElement)) travel(event.shiftKey ? 1 : -1);
  });
  watch(canvas, {
    pick: (id) => {
      const others = selected.filter((other) => other !== id);
      selected = id ? (selected.includes(id) ? others : [...others.slice(-1), id]) : [];
      redraw();
    },
    move: (id, by) => {
      const node = query.nodes.find((one) => one.id === id);
      if (node) [node.x, node.y] = [Math.max(40, node.x + by.x), Math.max(50, node.y + by.y)];
      redraw();
    },
    moved: () => edit(() => selected),
    remove: (id) => drop([id]),
  });

  const shared = new URLSearchParams(location.search).get("q");
  show();
  if (shared) load(shared);
}
