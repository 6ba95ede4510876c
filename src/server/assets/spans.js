// Dragging across the columns of the chart over time picks their span.

/**
 * @param {HTMLElement} chart
 * @param {string} page The address to add the span to.
 */
export function watchDrags(chart, page) {
  const columns = [...chart.querySelectorAll("a[data-from]")];
  /** @param {Event} event */
  const columnOf = ({ target }) => columns.findIndex((column) => target instanceof Node && column.contains(target));
  let start = -1;
  /** @param {number} end */
  const between = (end) => (start < 0 || end < 0 ? [] : columns.slice(Math.min(start, end), Math.max(start, end) + 1));

  chart.addEventListener("mousedown", (event) => {
    start = event.button === 0 ? columnOf(event) : -1;
    // Otherwise the browser would start to drag the link.
    if (start >= 0) event.preventDefault();
  });
  chart.addEventListener("mousemove", (event) => {
    const picked = between(columnOf(event));
    for (const column of columns) column.classList.toggle("dragged", picked.includes(column));
  });
  addEventListener("mouseup", (event) => {
    const picked = between(columnOf(event));
    start = -1;
    if (picked.length < 2) return;
    const url = new URL(page, document.baseURI);
    url.searchParams.set("from", picked[0]?.getAttribute("data-from") ?? "");
    url.searchParams.set("to", picked.at(-1)?.getAttribute("data-to") ?? "");
    location.assign(url);
  });
}
