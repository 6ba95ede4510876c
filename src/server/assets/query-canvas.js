// Draws a query, and tells what is done to the drawing.

import { edgeId, labelOf, nameOf } from "./query-document.js";

/** @typedef {import("./query-document.js").Query} Query */
/** @typedef {import("./query-document.js").Vertex} Vertex */
/** @typedef {import("./query-document.js").Edge} Edge */
/** @typedef {{x: number, y: number}} Point */

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * The lines of a node, and half its width and height.
 * @param {Query} query
 * @param {Vertex} node
 * @returns {{lines: string[], rx: number, ry: number}}
 */
function measure(query, node) {
  const isGroup = node.kind.endsWith("-group");
  const names = isGroup ? node.terms.map((iri) => labelOf(query, iri)) : [nameOf(query, node)];
  const short = names.map((name) => (name.length > 26 ? `${name.slice(0, 25)}…` : name));
  const lines = isGroup ? [node.kind.slice(0, -6).toUpperCase(), ...short] : short;
  const rx = 18 + Math.max(...lines.map((line) => line.length)) * (isGroup ? 4.6 : 3.8);
  return { lines, rx, ry: isGroup ? 16 + 11 * lines.length : 20 };
}

/**
 * @param {Query} query
 * @param {Vertex} node
 * @returns {SVGElement[]}
 */
function drawNode(query, node) {
  const [{ lines, rx, ry }, { x, y }] = [measure(query, node), node];
  const outline = ["individual", "and", "or"].includes(node.kind)
    ? shape("rect", { x: x - rx, y: y - ry, width: 2 * rx, height: 2 * ry, rx: node.kind === "individual" ? 0 : 12 })
    : shape("ellipse", { cx: x, cy: y, rx, ry });
  const texts = lines.map((line, place) => shape("text", { x, y: y + 12 + 16 * (place - lines.length / 2) }, line));
  return [outline, ...texts, ...(node.hidden ? [shape("text", { x, y: y + ry + 14, class: "quiet" }, "hidden")] : [])];
}

/**
 * @param {Query} query
 * @param {Edge} edge
 * @param {Vertex} from
 * @param {Vertex} to
 * @returns {SVGElement[]}
 */
function drawEdge(query, edge, from, to) {
  const rim = (/** @type {Vertex} */ node, /** @type {Point} */ other) => {
    const [{ rx, ry }, dx, dy] = [measure(query, node), other.x - node.x, other.y - node.y];
    const share = 1 / (Math.hypot(dx / (rx + 3), dy / (ry + 3)) || 1);
    return { x: node.x + dx * share, y: node.y + dy * share };
  };
  const loop = from === to ? 50 : 0;
  const [a, b] = [rim(from, { x: to.x - loop, y: to.y + loop }), rim(to, { x: from.x + loop, y: from.y + loop })];
  const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 + loop };
  const d = `M${a.x},${a.y} Q${middle.x},${middle.y} ${b.x},${b.y}`;
  return [
    shape("path", { d, class: "reach" }),
    shape("path", { d, class: edge.role ? "edge" : "edge connection", "marker-end": "url(#tip)" }),
    shape("text", { x: middle.x, y: middle.y - 8 }, edge.role ? labelOf(query, edge.role) : ""),
  ];
}

/**
 * @param {SVGSVGElement} canvas
 * @param {Query} query
 * @param {string[]} selected
 * @param {Map<string, string>} counts What to write over some nodes.
 */
export function draw(canvas, query, selected, counts) {
  const focused = canvas.contains(document.activeElement) ? idAt(document.activeElement) : undefined;
  const item = (/** @type {string} */ id, /** @type {string} */ name, /** @type {SVGElement[]} */ parts) => {
    const state = { "aria-pressed": String(selected.includes(id)), "aria-label": name };
    return shape("g", { "data-id": id, tabindex: 0, role: "button", ...state }, ...parts);
  };
  const edges = query.edges.flatMap((edge) => {
    const [from, to] = [edge.from, edge.to].map((id) => query.nodes.find((node) => node.id === id));
    if (!from || !to) return [];
    const name = `${nameOf(query, from)} ${edge.role ? labelOf(query, edge.role) : "connects to"} ${nameOf(query, to)}`;
    return [item(edgeId(edge), name, drawEdge(query, edge, from, to))];
  });
  const nodes = query.nodes.flatMap((node) => [
    item(node.id, nameOf(query, node), drawNode(query, node)),
    shape("text", { x: node.x, y: node.y - measure(query, node).ry - 8, class: "count" }, counts.get(node.id) ?? ""),
  ]);
  const marker = { id: "tip", viewBox: "0 0 10 8", refX: 9, refY: 4, markerWidth: 9, markerHeight: 9, orient: "auto" };
  const hint = shape("text", { x: "50%", y: "50%", class: "quiet" }, "Drop a concept here, or pick one in the list.");
  const tip = shape("marker", marker, shape("path", { d: "M0,0 L10,4 L0,8z", class: "head" }));
  canvas.replaceChildren(tip, ...edges, ...nodes, ...(nodes.length ? [] : [hint]));
  canvas.setAttribute("width", String(Math.max(700, ...query.nodes.map((node) => node.x + 130))));
  canvas.setAttribute("height", String(Math.max(340, ...query.nodes.map((node) => node.y + 90))));
  for (const one of canvas.querySelectorAll("g")) if (one.dataset.id === focused) one.focus({ preventScroll: true });
}

/**
 * The node or edge that an element is a part of.
 * @param {EventTarget | null} target
 * @returns {string | undefined}
 */
export function idAt(target) {
  return (target instanceof Element && target.closest("[data-id]")?.getAttribute("data-id")) || undefined;
}

/**
 * @param {SVGSVGElement} canvas
 * @param {MouseEvent} event
 * @returns {Point}
 */
export function pointAt(canvas, event) {
  const { left, top } = canvas.getBoundingClientRect();
  return { x: Math.round(event.clientX - left), y: Math.round(event.clientY - top) };
}

/**
 * @param {SVGSVGElement} canvas
 * @param {object} on
 * @param {(id: string | undefined) => void} on.pick
 * @param {(id: string, by: Point) => void} on.move
 * @param {() => void} on.moved
 * @param {(id: string) => void} on.remove
 */
export function watch(canvas, on) {
  /** @type {{id: string | undefined, last: Point, hasMoved: boolean} | undefined} */
  let held;
  canvas.addEventListener("pointerdown", (event) => {
    held = { id: idAt(event.target), last: pointAt(canvas, event), hasMoved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!held?.id) return;
    const now = pointAt(canvas, event);
    const by = { x: now.x - held.last.x, y: now.y - held.last.y };
    if (!held.hasMoved && Math.hypot(by.x, by.y) < 5) return;
    on.move(held.id, by);
    held = { id: held.id, last: now, hasMoved: true };
  });
  canvas.addEventListener("pointerup", () => {
    if (held?.hasMoved) on.moved();
    else on.pick(held?.id);
    held = undefined;
  });
  canvas.addEventListener("keydown", (event) => {
    const id = idAt(event.target);
    const [x, y] = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key] ?? [];
    if (!id) return;
    if (x !== undefined && y !== undefined) {
      on.move(id, { x, y });
      on.moved();
    } else if (event.key === "Enter" || event.key === " ") on.pick(id);
    else if (event.key === "Delete" || event.key === "Backspace") on.remove(id);
    else return;
    event.preventDefault();
  });
}
