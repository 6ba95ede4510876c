// The demo on a free port of loopback, and a page of headless Chromium on it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { chromium } from "playwright-core";

export const program = process.env.ONTOTRACE ?? "ontotrace";

/** Serves the demo until the test ends, and gives its address. */
export function serveDemo(context, flags = []) {
  const server = spawn(program, ["demo", "--bind", "127.0.0.1:0", ...flags], { stdio: ["ignore", "ignore", "pipe"] });
  context.after(() => server.kill("SIGKILL"));
  return new Promise((resolve, reject) => {
    createInterface({ input: server.stderr }).on(
      "line",
      (line) => line.startsWith("Listening on ") && resolve(line.slice(13)),
    );
    server.on("exit", () => reject(new Error("the server stopped")));
  });
}

/** Takes some steps on a page, and fails on any error in the console or any request outside `baseURL`. */
export async function withPage(context, baseURL, steps, options = {}) {
  const executablePath = execFileSync("which", [process.env.CHROMIUM ?? "chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-gpu"] });
  context.after(() => browser.close());
  const page = await browser.newPage({ baseURL, ...options });
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  page.on(
    "request",
    (request) => /^(data|blob):/.test(request.url()) || request.url().startsWith(baseURL) || errors.push(request.url()),
  );
  await steps(page);
  assert.deepEqual(errors, []);
}

/** Runs a test with a page on the demo. */
export function browse(name, steps, options = {}) {
  test(name, { timeout: 120_000 }, async (context) => withPage(context, await serveDemo(context), steps, options));
}

export function file(name, text) {
  return { name, mimeType: "text/plain", buffer: Buffer.from(text) };
}
