// The explorer away from the root of its host: as a static site, and behind nginx.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { program, serveDemo, withPage } from "./rig.js";

const project = (path) => new URL(`../../${path}`, import.meta.url).pathname;

function scratch(context) {
  const folder = mkdtempSync(join(tmpdir(), "ontotrace-"));
  context.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs nginx on a free port of loopback, with these `location` blocks. */
async function nginx(context, locations) {
  const folder = scratch(context);
  const probe = createServer();
  await new Promise((resolve) => probe.listen(0, "127.0.0.1", resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${folder};`);
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid ${folder}/pid; events {}
     http { access_log off; log_not_found off; ${paths.join(" ")}
       types { text/html html; text/css css; text/javascript js; image/svg+xml svg; application/json json; }
       server { listen 127.0.0.1:${port}; ${locations} } }`,
  );
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const server = spawn("nginx", ["-e", "stderr", "-p", folder, "-c", "nginx.conf"], { env, stdio: "inherit" });
  context.after(() => server.kill("SIGKILL"));
  const url = `http://127.0.0.1:${port}`;
  while (server.exitCode === null && !(await fetch(url).catch(() => null))) await pause(50);
  return url;
}

async function followAddress(page) {
  await page.getByLabel("Find a term in people").pressSequentially("town");
  await page.getByRole("option", { name: /^town/ }).click();
  await page.getByRole("link", { name: "address", exact: true }).first().click();
  await page.getByText("Introduced in O2 by merging street and city.").waitFor();
  await page.locator(".picture a", { hasText: "Renamed property town to city" }).click();
  await page.getByRole("dialog").getByText("It is in the change log.").waitFor();
  await page.getByRole("dialog").getByRole("link", { name: "O0 → O1" }).click();
  await page.getByText("From O0 to O1").waitFor();
}

test("a static site is searched and followed under a sub-path", { timeout: 120_000 }, async (context) => {
  const folder = scratch(context);
  const people = (name) => project(`datasets/people/${name}`);
  const logs = ["O0-O1.log", "O1-O2.log"].flatMap((name) => ["--log", people(name)]);
  const run = (...words) => execFileSync(program, words, { cwd: folder, stdio: "ignore" });
  run("ingest", "people", ...["O0.ttl", "O1.ttl", "O2.ttl"].map(people), ...logs);
  run("site", "people", "public");
  const url = await nginx(context, `location /team/history/ { alias ${folder}/public/; }`);
  await withPage(context, `${url}/team/history/`, async (page) => {
    await page.goto("./");
    await followAddress(page);
    await page.getByLabel("Find a term in people").fill("fullname");
    await page.keyboard.press("Enter");
    await page.getByRole("heading", { name: "fullname", level: 1 }).waitFor();
  });
});

test("the set-up for nginx in the docs serves a sub-path, and keeps writes shut", {
  timeout: 120_000,
}, async (context) => {
  const backend = await serveDemo(context, ["--allow-host", "127.0.0.1"]);
  const [, documented] = /```nginx\n([^`]*)```/.exec(readFileSync(project("docs/server.md"), "utf8"));
  const url = `${await nginx(context, documented.replace("http://127.0.0.1:7979", backend))}/ontotrace/`;
  assert.equal((await fetch(`${url}api/v1/histories/people`, { method: "DELETE" })).status, 403);
  await withPage(context, url, async (page) => {
    await page.goto("h/people");
    await followAddress(page);
    await page.getByRole("link", { name: "API", exact: true }).click();
    await page.getByText("/api/v1/histories/{name}/why").waitFor();
  });
});

test("nginx with no settings does not make visitors local", { timeout: 120_000 }, async (context) => {
  const url = await nginx(context, `location / { proxy_pass ${await serveDemo(context)}; }`);
  assert.equal((await fetch(`${url}/api/v1/histories/people`, { method: "DELETE" })).status, 403);
  assert.equal((await fetch(`${url}/api/v1/histories/people`)).status, 200);
});
