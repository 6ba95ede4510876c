// The demo on a free port of loopback, and a page of headless Chromium on it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { chromium } from "playwright-core";

/** Runs a test with a page, and fails it on any error in the console. */
export function browse(name, steps, options = {}) {
  test(name, { timeout: 120_000 }, async (context) => {
    const server = spawn(process.env.ONTOTRACE ?? "ontotrace", ["demo", "--bind", "127.0.0.1:0"], {
      stdio: ["ignore", "ignore", "pipe"],
    });
    context.after(() => server.kill("SIGKILL"));
    const baseURL = await new Promise((resolve, reject) => {
      createInterface({ input: server.stderr }).on(
        "line",
        (line) => line.startsWith("Listening on ") && resolve(line.slice(13)),
      );
      server.on("exit", () => reject(new Error("the server stopped")));
    });
    const executablePath = execFileSync("which", [process.env.CHROMIUM ?? "chromium"], { encoding: "utf8" }).trim();
    const browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-gpu"] });
    context.after(() => browser.close());
    const page = await browser.newPage({ baseURL, ...options });
    const errors = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.message));
    page.on(
      "request",
      (request) =>
        /^(data|blob):/.test(request.url()) || request.url().startsWith(baseURL) || errors.push(request.url()),
    );
    await steps(page);
    assert.deepEqual(errors, []);
  });
}

export function file(name, text) {
  return { name, mimeType: "text/plain", buffer: Buffer.from(text) };
}
