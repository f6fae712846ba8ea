// Runs `abc2 studio` in a scratch folder and opens it in a browser, for the tests and the benchmark.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { PROGRAM, newPage, serve } from "./browser.js";

/** @typedef {Awaited<ReturnType<typeof openStudio>>} Studio */

export const LAYER = "* Extends\nbuiltin\n* Rules\n";
export const NO_SHOTS = "if Ball_X > 0 => Shoot is Forbidden";
/** Whatever the built-in team's numbers, it shoots here. */
export const OPEN_GOAL =
  "* Ball\nat 44 0\n* Our players\n11 by_ball -0.7 0\n* Their players\n2 at 20 10\n* Endings\ncycles 15\n";

/** @param {string} path */
export const shipped = (path) => join(import.meta.dirname, "../..", path);

/**
 * A test with a studio of its own, in the browser that all share.
 * @param {string} title @param {Record<string, string>} files @param {(studio: Studio) => Promise<void>} use
 * @param {Parameters<typeof openStudio>[1]} [options]
 */
export function inStudio(title, files, use, options) {
  test(title, async (context) => {
    const studio = await openStudio(files, options);
    context.after(async () => assert.equal(await studio.close(), 0));
    await use(studio);
    assert.deepEqual(studio.mishaps, []);
  });
}

/**
 * @param {Record<string, string>} files What the folder `team` holds. With none, there is no such folder.
 * @param {{words?: string[], isMac?: boolean}} options `words` are added to the command.
 */
export async function openStudio(files, { words = [], isMac = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "abc2 studio "));
  const team = join(folder, "team");
  /** @param {string} path @param {string} text */
  const put = (path, text) => {
    mkdirSync(dirname(join(team, path)), { recursive: true });
    writeFileSync(join(team, path), text);
  };
  for (const [path, text] of Object.entries(files)) put(path, text);
  const start = () => serve(["studio", "team", "--no-open", ...words], folder);
  const { page, mishaps } = await newPage({ isMac });
  let server = await start();
  await page.goto(server.address);

  /** Waits for an element with a text. @param {string} selector @param {string | RegExp} hasText */
  const sees = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  /** Waits until the page has had no call under way for two frames. */
  const settled = () =>
    page.evaluate(async () => {
      for (let quiet = 0; quiet < 3; quiet = document.body.dataset.calls === "0" ? quiet + 1 : 0) {
        await new Promise(requestAnimationFrame);
      }
    });

  return {
    page,
    team,
    mishaps,
    put,
    read: (/** @type {string} */ path) => readFileSync(join(team, path), "utf8"),
    /** A command's standard output, whatever its status: a drill whose expectations fail still has a verdict. */
    abc2: (/** @type {string[]} */ ...words) => spawnSync(PROGRAM, words, { cwd: folder, encoding: "utf8" }).stdout,
    sees,
    settled,
    /** The editor's whole text, of which the page has only what is in sight. @returns {Promise<string>} */
    edited: () =>
      page.evaluate(async (module) => {
        const { EditorView } = await import(new URL(module, location.href).href);
        return EditorView.findFromDOM(document.querySelector(".cm-editor")).state.doc.toString();
      }, "studio/vendor/codemirror.js"),
    /** @param {string} path */
    async open(path) {
      await settled();
      await page.locator(`[data-path="${path}"]`).dispatchEvent("click");
      await sees("#file-name", path);
      await settled();
    },
    /** Presses a button of the open question. @param {string} answer */
    async answer(answer) {
      await page.click(`#question[open] button:text-is("${answer}")`);
      await page.locator("#question").waitFor({ state: "hidden" });
      await settled();
    },
    async save() {
      await sees("#save", /Save \d/);
      await page.keyboard.press(isMac ? "Meta+s" : "Control+s");
      await sees("#save", "Saved");
      await settled();
    },
    async restart() {
      await settled();
      await server.stop();
      server = await start();
      await page.goto(server.address);
    },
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
      const status = await server.stop();
      rmSync(folder, { recursive: true });
      return status;
    },
  };
}
