// Scouts a short match, and reads the report as a coach would: from its folder, and through the studio.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { PROGRAM, closeBrowser, newPage } from "./browser.js";
import { LAYER, inStudio } from "./studio.js";

const folder = mkdtempSync(join(tmpdir(), "abc2 scouting "));
const scouting = join(folder, "rivals");

before(() => {
  mkdirSync(join(folder, "narrow"));
  writeFileSync(join(folder, "narrow/team.tactics"), `${LAYER}always => Width is 0.5\n`);
  for (const words of [
    "match narrow builtin --seed=1 --set=server::half_time=100 --out=logs",
    "scout logs --team=narrow --games=1 --set=server::half_time=1 --out=rivals",
  ]) {
    execFileSync(PROGRAM, words.split(" "), { cwd: folder, stdio: "pipe" });
  }
});

after(async () => {
  await closeBrowser();
  rmSync(folder, { recursive: true });
});

/** Follows the first finding's link, and checks that the replay opens there. @param {import("playwright-core").Page} page */
async function followFinding(page) {
  const link = page.locator("#findings li a").first();
  const cycle = Number(/cycle (\d+)/.exec(await link.innerText())?.[1]);
  await link.click();
  await page.locator("#page").waitFor();
  const shown = await page.evaluate("replay.match.frame(replay.index).time");
  assert.equal(shown, Math.max(1, cycle - 10));
}

test("the report fits a phone, needs no network, and leads to the replay", async () => {
  const { page, mishaps } = await newPage();
  await page.setViewportSize({ width: 390, height: 720 });
  await page.goto(pathToFileURL(join(scouting, "index.html")).href);
  assert.match(await page.locator("#findings ol").innerText(), /narrow/);
  assert.equal(await page.locator("#shapes .shirt").count(), 66);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await followFinding(page);
  assert.deepEqual(mishaps, []);
});

inStudio(
  "the studio opens the report, and plays a scouted drill against the double",
  { "team.tactics": LAYER },
  async ({ page, open, sees }) => {
    const drill = page.locator('[data-path^="scouted/0/"]').first();
    await open((await drill.getAttribute("data-path")) ?? "");
    const [report] = await Promise.all([page.context().waitForEvent("page"), page.click("#tree .report")]);
    await followFinding(report);
    await report.close();
    await page.click("#trial-tab");
    assert.equal(await page.locator("#opponent option:checked").innerText(), "rivals-double");
    await page.fill("#runs", "2");
    await page.click("#play");
    await sees("#result", "Replays");
    assert.match((await page.locator("#result pre").textContent()) ?? "", /against rivals-double/);
  },
  { words: ["--scouting", scouting] },
);
