// A drawn query as data, and the edits to it.

/** @typedef {"concept" | "unknown" | "individual" | "and-group" | "or-group" | "and" | "or"} Kind */
/** @typedef {{id: string, kind: Kind, terms: string[], hidden?: boolean, x: number, y: number}} Vertex */
/** @typedef {{from: string, to: string, role?: string}} Edge */
/**
 * @typedef {object} Query
 * @property {string} history
 * @property {string} [version]
 * @property {string} [since]
 * @property {boolean} distinct
 * @property {Vertex[]} nodes
 * @property {Edge[]} edges
 * @property {Record<string, string>} labels
 */

/**
 * A query from JSON that may lack what is only for the canvas.
 * @param {string} text
 * @returns {Query}
 */
export function parse(text) {
  const read = JSON.parse(text);
  if (!Array.isArray(read?.nodes)) throw new Error("This is not a saved query: it has no nodes.");
  /** @type {Vertex[]} */
  const nodes = read.nodes;
  const placed = nodes.map((node, place) => ({
    ...node,
    terms: node.terms ?? [],
    x: Number(node.x) || 100 + 230 * (place % 3),
    y: Number(node.y) || 80 + 130 * Math.floor(place / 3),
  }));
  return { distinct: false, edges: [], ...read, labels: read.labels ?? {}, nodes: placed };
}

/**
 * @param {Query} query
 * @param {string} iri
 * @returns {string}
 */
export function labelOf(query, iri) {
  return String(query.labels[iri] ?? iri.replace(/^.*[#/](?=.)/, "").replaceAll("_", " "));
}

/**
 * @param {Query} query
 * @param {Vertex} node
 * @returns {string}
 */
export function nameOf(query, node) {
  if (node.kind === "unknown") return `? ${node.id}`;
  if (node.kind === "and" || node.kind === "or") return node.kind.toUpperCase();
  const names = node.terms.map((iri) => labelOf(query, iri));
  return names.join(node.kind === "or-group" ? " or " : " and ") || "empty group";
}

/**
 * @param {Edge} edge
 * @returns {string}
 */
export function edgeId(edge) {
  return JSON.stringify([edge.from, edge.to, edge.role]);
}

/**
 * Adds a node at a place, or else at the first free one.
 * @param {Query} query
 * @param {Kind} kind
 * @param {string[]} terms
 * @param {{x: number, y: number}} [at]
 * @returns {Vertex}
 */
export function addNode(query, kind, terms, at) {
  let [number, slot] = [1, 0];
  while (query.nodes.some((node) => node.id === `x${number}`)) number++;
  const spot = () => ({ x: 110 + 250 * (slot % 3), y: 90 + 130 * Math.floor(slot / 3) });
  while (query.nodes.some((node) => Math.abs(node.x - spot().x) < 150 && Math.abs(node.y - spot().y) < 80)) slot++;
  const node = { id: `x${number}`, kind, terms, ...(at ?? spot()) };
  query.nodes.push(node);
  return node;
}

/**
 * Removes nodes and edges, and then whatever had a meaning only through them, so that what is left is valid.
 * @param {Query} query
 * @param {string[]} ids
 */
export function remove(query, ids) {
  const isGone = (/** @type {Edge} */ edge) => [edgeId(edge), edge.from, edge.to].some((id) => ids.includes(id));
  const touched = query.edges.filter(isGone).flatMap((edge) => [edge.from, edge.to]);
  query.edges = query.edges.filter((edge) => !isGone(edge));
  query.nodes = query.nodes.filter((node) => !ids.includes(node.id));
  const stands = (/** @type {Vertex} */ { id, kind }) => {
    if (kind === "and" || kind === "or") return query.edges.some((edge) => !edge.role && edge.from === id);
    if (kind !== "unknown" && kind !== "individual") return true;
    return query.edges.some((edge) => edge.role && (edge.from === id || edge.to === id));
  };
  const stranded = query.nodes.filter((node) => touched.includes(node.id) && !stands(node)).map((node) => node.id);
  if (stranded.length) remove(query, stranded);
}
