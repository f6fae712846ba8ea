// Runs `abc2 studio` in a scratch folder and opens it in Chromium, for the tests and the benchmark.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

export const LAYER = "* Extends\nbuiltin\n* Rules\n";
const PROGRAM = resolve(process.env.ABC2 ?? "target/debug/abc2");

export const launch = () =>
  chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });

/**
 * @param {import("playwright-core").Browser} browser
 * @param {Record<string, string>} files What the folder `team` holds. With none, there is no such folder.
 */
export async function openStudio(browser, files) {
  const folder = mkdtempSync(join(tmpdir(), "abc2 studio "));
  const team = join(folder, "team");
  /** @param {string} path @param {string} text */
  const put = (path, text) => {
    mkdirSync(dirname(join(team, path)), { recursive: true });
    writeFileSync(join(team, path), text);
  };
  for (const [path, text] of Object.entries(files)) put(path, text);
  const studio = spawn(PROGRAM, ["studio", "team", "--no-open"], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  const [address] = await once(createInterface(studio.stdout), "line");

  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  /** @type {string[]} Errors, alerts and requests to anywhere else: all that must not happen. */
  const mishaps = [];
  page.setDefaultTimeout(60_000);
  // A refusal by the studio is an answer like any other, though the browser logs it.
  page.on("console", (note) => note.type() === "error" && !note.text().includes("422") && mishaps.push(note.text()));
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("dialog", (dialog) => mishaps.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => request.url().startsWith(address) || mishaps.push(`request: ${request.url()}`));
  // The page is compiled in, so without this each change to it would need a build.
  if (process.env.PAGE_FROM_SOURCE) {
    await page.route(/\/page\/|\/$/, (route) => {
      const path = route.request().url().slice(address.length) || "studio/page/index.html";
      return route.fulfill({ path: join(import.meta.dirname, "../../src/app", path) });
    });
  }
  await page.goto(address);

  return {
    page,
    team,
    mishaps,
    put,
    read: (/** @type {string} */ path) => readFileSync(join(team, path), "utf8"),
    /** A command's standard output, whatever its status: a drill whose expectations fail still has a verdict. */
    abc2: (/** @type {string[]} */ ...words) => spawnSync(PROGRAM, words, { cwd: folder, encoding: "utf8" }).stdout,
    /** Waits for an element with a text. @param {string} selector @param {string | RegExp} hasText */
    sees: (selector, hasText) => page.locator(selector, { hasText }).first().waitFor(),
    /** Drags a thing on the board. @param {string} key @param {number} right In pixels. @param {number} down */
    async drag(key, right, down) {
      const handle = page.locator(`[data-key="${key}"]`);
      await handle.hover();
      const { x = 0, y = 0, width = 0, height = 0 } = (await handle.boundingBox()) ?? {};
      await page.mouse.down();
      await page.mouse.move(x + width / 2 + right, y + height / 2 + down, { steps: 3 });
      await page.mouse.up();
    },
    async close() {
      await page.close();
      studio.kill();
      const [status] = await once(studio, "exit");
      rmSync(folder, { recursive: true });
      return status;
    },
  };
}
