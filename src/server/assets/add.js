// Uploading versions with their progress, and a log as a table whose rows can be mended.

import { alertFor, call, element, find, latest, Refusal } from "./dom.js";

/** @typedef {import("./dom.js").Problem} Problem */
/** @typedef {{line: number | null, summary: string}} Operation */
/** @typedef {{history: string, versions: {label: string, is_new: boolean, summary: {total: number}}[], warnings: Problem[]}} Ingested */

class LogTable {
  /** @param {HTMLElement} section */
  constructor(section) {
    this.section = section;
    this.status = find(section, "#log-status", HTMLElement);
    this.name = "";
    /** @type {string[]} */
    this.lines = [];
    /** @type {Map<number, {input: HTMLInputElement, meaning: HTMLElement}>} */
    this.rows = new Map();
    this.recheck = latest(250, (isStale) => this.check(this.file(), isStale));
  }

  /** @returns {File | undefined} The log as it now stands. */
  file() {
    return this.lines.length ? new File([this.lines.join("\n")], this.name) : undefined;
  }

  /** @param {File | undefined} file */
  async open(file) {
    this.section.hidden = !file;
    this.name = file?.name ?? "";
    this.lines = [];
    this.rows.clear();
    find(this.section, "tbody", HTMLElement).replaceChildren();
    this.status.textContent = "Reading…";
    await this.check(file, () => this.name !== file?.name);
  }

  /**
   * @param {File | undefined} file
   * @param {() => boolean} isStale
   */
  async check(file, isStale) {
    if (!file) return;
    const body = new FormData();
    body.append("log", file);
    try {
      const { lines, operations, problems } = await (await call("api/v1/validate", { method: "POST", body })).json();
      if (isStale()) return;
      if (!this.rows.size) this.lay(lines);
      for (const { meaning } of this.rows.values()) meaning.dataset.summary = "";
      for (const { line, summary } of /** @type {Operation[]} */ (operations)) {
        this.rows.get(line ?? 0)?.meaning.setAttribute("data-summary", summary);
      }
      this.mark(problems);
    } catch (error) {
      this.status.replaceChildren(alertFor(error));
    }
  }

  /** @param {string[]} lines */
  lay(lines) {
    this.lines = lines;
    for (const [index, text] of lines.entries()) {
      if (!text.trim()) continue;
      const id = `meaning-${index}`;
      const input = element("input", {
        "aria-label": `Line ${index + 1}`,
        "aria-describedby": id,
        spellcheck: "false",
      });
      const meaning = element("td", { id, class: "small" });
      input.value = text;
      input.addEventListener("input", () => {
        this.lines[index] = input.value;
        this.recheck();
      });
      this.rows.set(index + 1, { input, meaning });
      const row = element(
        "tr",
        {},
        element("td", { class: "muted" }, String(index + 1)),
        element("td", {}, input),
        meaning,
      );
      find(this.section, "tbody", HTMLElement).append(row);
    }
  }

  /** @param {Problem[]} problems */
  mark(problems) {
    for (const [line, { input, meaning }] of this.rows) {
      const causes = problems.filter((problem) => problem.line === line).map((problem) => `✗ ${problem.message}`);
      input.setAttribute("aria-invalid", String(causes.length > 0));
      meaning.classList.toggle("fault", causes.length > 0);
      meaning.textContent = causes.join(" ") || (meaning.dataset.summary ?? "");
    }
    const elsewhere = problems.filter((problem) => !this.rows.has(problem.line ?? 0)).map((problem) => problem.message);
    const count = problems.length === 1 ? "1 error" : `${problems.length} errors`;
    const advice = `${count}. Mend the marked rows, or empty one to leave it out. ${elsewhere.join(" ")}`;
    this.status.textContent = problems.length ? advice : "No errors.";
  }
}

/**
 * Sends the form and follows the server's events to the result.
 * @param {string} url
 * @param {FormData} body
 * @param {(doing: string, share: number) => void} report
 * @returns {Promise<Ingested>}
 */
async function ingest(url, body, report) {
  const response = await call(url, { method: "POST", body, headers: { Accept: "application/x-ndjson" } });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const lines = (pending + chunk.value).split("\n");
    pending = lines.pop() ?? "";
    for (const { progress, result, problem } of lines.map((line) => JSON.parse(line))) {
      if (problem) throw new Refusal(problem);
      if (result) return result;
      report(progress.doing, progress.done / progress.total);
    }
  }
  throw new Error("The server stopped before it answered. Commit again: nothing is stored twice.");
}

/**
 * @param {Ingested} ingested
 * @returns {HTMLElement}
 */
function summary({ history, versions, warnings }) {
  const added = versions.map(({ label, is_new: isNew, summary }) =>
    element("li", {}, isNew ? `Added ${label}, with ${summary.total} changes.` : `${label} was already there.`),
  );
  const warned = warnings.map(({ file, message }) =>
    element("li", { class: "notice" }, `Warning: ${file ?? ""} ${message}`),
  );
  const link = element("a", { href: `h/${encodeURIComponent(history)}` }, `Open ${history}`);
  return element("div", { class: "panel" }, element("ul", {}, ...added, ...warned), link);
}

/** @param {HTMLFormElement} form */
export function start(form) {
  const log = new LogTable(find(form, "#log", HTMLElement));
  const outcome = find(form, "#outcome", HTMLElement);
  const progress = find(form, "progress", HTMLProgressElement);
  const button = find(form, "button", HTMLButtonElement);
  const files = find(form, "[name=file]", HTMLInputElement);
  const logFile = find(form, "[name=log]", HTMLInputElement);
  logFile.addEventListener("change", () => log.open(logFile.files?.[0]));
  if (logFile.files?.length) log.open(logFile.files[0]);

  for (const input of [files, logFile]) {
    const zone = input.closest("label");
    zone?.addEventListener("dragover", (event) => {
      event.preventDefault();
      zone.classList.add("over");
    });
    zone?.addEventListener("dragleave", () => zone.classList.remove("over"));
    zone?.addEventListener("drop", (event) => {
      event.preventDefault();
      zone.classList.remove("over");
      input.files = event.dataTransfer?.files ?? null;
      input.dispatchEvent(new Event("change"));
    });
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const body = new FormData(form);
    const url = `api/v1/histories/${encodeURIComponent(String(body.get("history")).trim())}/versions`;
    body.delete("history");
    const ordered = [...(files.files ?? [])].sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    const mended = log.file();
    body.delete("file");
    for (const file of ordered) body.append("file", file);
    if (mended) body.set("log", mended);
    button.disabled = true;
    progress.hidden = false;
    progress.removeAttribute("value");
    outcome.textContent = "Uploading…";
    try {
      const ingested = await ingest(url, body, (doing, share) => {
        outcome.textContent = `${doing}…`;
        progress.value = share;
      });
      outcome.replaceChildren(summary(ingested));
    } catch (error) {
      const ofLog = error instanceof Refusal ? error.problems.filter((problem) => problem.file === log.name) : [];
      if (ofLog.length) log.mark(ofLog);
      outcome.replaceChildren(alertFor(error), "Nothing was stored.");
    }
    button.disabled = false;
    progress.hidden = true;
  });
}
