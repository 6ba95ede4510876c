import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { browse, file } from "./rig.js";

const dataset = (path) => readFileSync(new URL(`../../datasets/${path}`, import.meta.url), "utf8");

browse("the keyboard leads from a search to a path to a change", async (page) => {
  await page.goto("/");
  await page.getByRole("combobox").pressSequentially("addr");
  await page.getByRole("option", { name: /address/ }).waitFor();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await page.getByText("Introduced in O2 by merging street and city.").waitFor();
  await page.locator(".picture a", { hasText: "Renamed property town to city" }).focus();
  await page.keyboard.press("Enter");
  await page.getByRole("dialog").getByText("It is in the change log.").waitFor();
  await page.reload();
  await page.getByRole("dialog").getByRole("heading", { name: "Renamed property town to city" }).waitFor();
  await page.keyboard.press("Escape");
  await page.waitForURL((url) => url.hash === "");
});

browse("a rewording shows word by word, and takes a note", async (page) => {
  await page.goto("/h/instruments/term?resource=Flute&show=table");
  await page.getByRole("link", { name: /Changed the definition/ }).click();
  assert.equal((await page.locator("dialog .reworded ins").innerText()).trim(), "in C");
  await page.getByLabel("Why was this change made?").fill("<b>Pitch</b> matters.");
  await page.getByRole("button", { name: "Add the note" }).click();
  await page.locator("blockquote", { hasText: "<b>Pitch</b> matters." }).waitFor();
});

browse("a version can be uploaded", async (page) => {
  await page.goto("/add?history=people");
  const next = `${dataset("people/O2.ttl")}\n:Robot a rdfs:Class .`;
  await page.locator("[name=file]").setInputFiles(file("O3.ttl", next));
  await page.getByRole("button", { name: "Commit" }).click();
  await page.getByRole("link", { name: "Open people" }).click();
  await page.getByRole("link", { name: "Added class Robot" }).waitFor();
});

browse("a log shows its errors on their rows, and can be mended", async (page) => {
  await page.goto("/add?history=mended");
  await page
    .locator("[name=file]")
    .setInputFiles(["O0.ttl", "O1.ttl"].map((name) => file(name, dataset(`people/${name}`))));
  await page
    .locator("[name=log]")
    .setInputFiles(file("step.log", "u1: Add_Klass(Cont.Point)\n\nu5: Rename_Property(town, cty)"));
  await page.getByRole("row", { name: /did you mean Add_Class/ }).waitFor();
  await page.getByLabel("Line 1").fill("u1: Add_Class(Cont.Point)");
  await page.getByText("No errors.").waitFor();

  // This one shows only against the versions.
  await page.getByRole("button", { name: "Commit" }).click();
  await page.getByRole("row", { name: /cty is not in the new version/ }).waitFor();
  await page.getByLabel("Line 3").fill("u5: Rename_Property(town, city)");
  await page.getByRole("button", { name: "Commit" }).click();
  await page.getByRole("link", { name: "Open mended" }).click();
  await page.getByRole("link", { name: "Renamed property town to city" }).waitFor();
});

browse("an inferred rename can be rejected", async (page) => {
  await page.goto("/h/instruments/term?resource=Piano");
  await page.locator(".picture a", { hasText: "Renamed class Pianoforte to Piano" }).click();
  await page.getByRole("button", { name: "Reject" }).click();
  await page.getByText("Introduced in 2.0.0 as a new term.").waitFor();
});

browse("the SPARQL examples run, and the API's docs load offline", async (page) => {
  await page.goto("/sparql");
  await page.getByRole("link", { name: /Figure 10/ }).click();
  await page.getByRole("cell", { name: "Merge_Properties" }).waitFor();
  await page.goto("/docs");
  await page.getByText("What became of a term.").waitFor();
});

browse(
  "at phone width no page scrolls sideways, and no text leaves its box",
  async (page) => {
    for (const url of [
      "/",
      "/search?q=flute",
      "/h/instruments",
      "/h/instruments/term?resource=Violin",
      "/h/people/changes/u8",
      "/add",
      "/sparql",
    ]) {
      await page.goto(url);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), url);
    }
    await page.goto("/h/instruments/embed?resource=Violin&unfold=true");
    const strays = await page.evaluate(() => {
      const boxes = [...document.querySelectorAll(".box")].map((box) => box.getBoundingClientRect());
      const isInside = (text) =>
        boxes.some(
          (box) => box.left <= text.left && text.right <= box.right && box.top <= text.top && text.bottom <= box.bottom,
        );
      return [...document.querySelectorAll("tspan")]
        .filter((line) => !isInside(line.getBoundingClientRect()))
        .map((line) => line.textContent);
    });
    assert.deepEqual(strays, []);
  },
  { viewport: { width: 375, height: 700 }, colorScheme: "dark" },
);

browse("a query is drawn, counted, undone, saved and loaded", async (page) => {
  const [canvas, counts] = [page.locator("#canvas"), page.locator("#results[aria-busy=false] h2")];
  const piece = async (name, kind) => {
    await page.getByLabel("Find a concept").fill(name);
    return page.locator(`#palette [data-kind=${kind}]`).getByText(name, { exact: true });
  };
  await page.goto(`/query?q=${encodeURIComponent(JSON.stringify({ history: "people", nodes: [] }))}`);
  await (await piece("Merge", "concept")).dragTo(canvas, { targetPosition: { x: 120, y: 100 } });
  await canvas.getByText("1 answer").waitFor();
  await canvas.getByRole("button", { name: "Merge" }).press("Enter");
  await (await piece("rename from", "role")).press("Enter");
  await canvas.getByText("2 answers").waitFor();
  await page.getByRole("cell", { name: "street", exact: true }).getByRole("link").waitFor();

  await canvas.getByRole("button", { name: "Merge", exact: true }).click();
  await canvas.getByRole("button", { name: "? x2", exact: true }).click();
  await (await piece("about", "role")).click();
  await page.getByRole("alert").getByText("only one role").waitFor();

  await page.getByRole("button", { name: "Undo" }).click();
  await canvas.getByText("1 answer").waitFor();
  await page.getByRole("button", { name: "Redo" }).click();
  await canvas.getByText("2 answers").waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save").click()]);
  const shared = page.url();

  // The unknown had a meaning only through the concept, so it goes too.
  await canvas.getByRole("button", { name: "Merge", exact: true }).press("Delete");
  await canvas.getByText("Drop a concept here").waitFor();
  await counts.waitFor({ state: "detached" });
  await page.locator("[name=file]").setInputFiles(await download.path());
  await canvas.getByText("2 answers").waitFor();
  await page.goto(shared);
  await canvas.getByText("2 answers").waitFor();
});

browse("each starting query has answers, and a change has a diagram", async (page) => {
  for (const title of [/renamed to what/, /merges or splits/, /gain and lose/]) {
    await page.goto("/query");
    await page.getByRole("link", { name: title }).click();
    await page.locator("#results td a").first().waitFor();
  }
  await page.goto("/h/instruments/term?resource=Piano&since=1.0.0");
  await page.locator(".graphol").getByText("was Pianoforte").waitFor();
});

browse("dragging across the chart picks a span", async (page) => {
  await page.goto("/h/instruments");
  const columns = page.locator(".chart a");
  await columns.nth(1).dragTo(columns.nth(2));
  await page.waitForURL(/from=1\.1\.0&to=/);
  assert.equal(await page.locator(".chart .picked").count(), 2);
});
