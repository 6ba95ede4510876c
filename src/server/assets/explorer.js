// Starts whatever the page has a place for.

import { watchChangeLinks } from "./details.js";
import { watchEditForms } from "./edits.js";
import { suggest } from "./search.js";
import { watchDrags } from "./spans.js";

for (const form of document.forms) {
  if (form.matches(".search")) suggest(form);
  if (form.matches("#add")) import("./add.js").then(({ start }) => start(form));
  if (form.matches("#query")) import("./query.js").then(({ start }) => start(form));
  if (form.matches("#sparql")) import("./sparql.js").then(({ start }) => start(form));
}
watchChangeLinks();
watchEditForms();
for (const chart of document.querySelectorAll("[data-spans]")) {
  if (chart instanceof HTMLElement) watchDrags(chart, chart.dataset.spans ?? "");
}

// A path that leads to the term is read from its end.
for (const picture of document.querySelectorAll(".picture[data-end]")) picture.scrollLeft = picture.scrollWidth;
