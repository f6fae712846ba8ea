// Plays a small league, opens its page in a headless browser, and uses it as a teacher would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { closeBrowser, newPage } from "./browser.js";

const MARKUP = '"><img src=x onerror=alert`1`>&amp;<!-- cross -->';
const LONG = "robotics-course-2026-group-a";

const program = resolve(process.env.ABC2 ?? "target/debug/abc2");
const folder = mkdtempSync(join(tmpdir(), "abc2 league "));
/** @type {import("playwright-core").Page} */
let page;
/** @type {string[]} Console messages, errors, dialogs and requests beyond files: all that must not happen. */
let mishaps;

/** @param {string[]} words */
function abc2(...words) {
  return execFileSync(program, words, { cwd: folder, encoding: "utf8", stdio: "pipe" });
}

/**
 * Plays a league and opens its page.
 * @param {string[]} words
 * @returns {Promise<{ table: { team: string, points: number }[] }>}
 */
async function league(...words) {
  const result = JSON.parse(abc2("league", "--set=server::half_time=1", "--seed=1", "--json", ...words));
  await page.goto(pathToFileURL(join(folder, result.page)).href);
  return result;
}

const openClass = () => league("builtin", LONG, MARKUP, "<b>empty", "--out=class");

before(async () => {
  abc2("init", LONG);
  abc2("init", MARKUP);
  mkdirSync(join(folder, "<b>empty"));
  ({ page, mishaps } = await newPage());
});

afterEach(() => assert.deepEqual(mishaps.splice(0), []));

after(async () => {
  await closeBrowser();
  rmSync(folder, { recursive: true });
});

test("the page shows the command's table, with names and reasons as text", async () => {
  const { table } = await openClass();
  const teams = table.map((row) => row.team);
  assert.ok(teams.includes(MARKUP) && teams.includes(LONG));
  for (const names of ["#table tbody bdi", "#cross thead bdi", "#cross tbody bdi"]) {
    assert.deepEqual(await page.locator(names).allTextContents(), teams);
  }
  assert.deepEqual(await page.locator(".points").allTextContents(), ["10", "10", "10", "0"]);
  assert.equal(await page.locator("img, #troubles b").count(), 0);
  assert.match(await page.innerText("#troubles"), /<b>empty forfeited 6 of 6 games\s+<b>empty is no team/);
  assert.deepEqual(await page.locator("#cross tbody tr:last-child span").allTextContents(), Array(6).fill("F"));
});

test("a score leads to the replay of that pairing, which leads back", async () => {
  await openClass();
  assert.equal(await page.locator("#cross a").count(), 12);
  await page.click("#cross tbody tr:nth-child(2) td:nth-of-type(3) a");
  await page.waitForSelector("#details[data-shows]");
  const shown = await page.innerText("body");
  assert.ok(shown.includes("builtin") && shown.includes("2026-g-a"), shown);
  await page.click("#league");
  await page.waitForSelector("#cross");
});

test("many games fold into a sum that opens", async () => {
  await league("builtin", LONG, "--games=5", "--out=many");
  const cell = page.locator("#cross details").first();
  assert.equal(await cell.innerText(), "0-5-0");
  await cell.locator("summary").click();
  assert.equal(await cell.locator("a:visible").count(), 5);
});

test("on a phone the table shows its points and ratings without scrolling", async () => {
  await page.setViewportSize({ width: 390, height: 720 });
  await openClass();
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  assert.ok(await page.locator("#table").evaluate((table) => table.scrollWidth <= table.clientWidth));
  assert.equal(await page.locator(".points:visible, .points + td:visible").count(), 8);
});
