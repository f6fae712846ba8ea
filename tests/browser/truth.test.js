// What the studio shows is so: verdicts, warnings, moments, and what can be dragged.

import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { closeBrowser, newPage } from "./browser.js";
import { logOf } from "./logs.js";
import { LAYER, NO_SHOTS, OPEN_GOAL, inStudio } from "./studio.js";

const PLAIN = { "team.tactics": LAYER };

after(closeBrowser);

inStudio("a verdict on a discarded edit is not shown as the saved team's", PLAIN, async (studio) => {
  const { page, sees, settled } = studio;
  await sees("#health", "No errors");
  await page.keyboard.type(NO_SHOTS);
  await page.click("#trial-tab");
  await page.fill("#runs", "1");
  await page.click("#play");
  /** @param {boolean} isOutdated */
  const expectAfterReload = async (isOutdated) => {
    await page.reload();
    await page.click("#trial-tab");
    await page.waitForSelector(".verdict");
    await settled();
    assert.deepEqual(
      [await page.isVisible("#outdated"), await page.isVisible("#result.outdated")],
      [isOutdated, isOutdated],
    );
  };
  await page.waitForSelector(".links a");
  await expectAfterReload(false);
  await page.click("#discard");
  await studio.answer("Discard");
  await expectAfterReload(true);
});

inStudio("an unsaved drill gives no warning", PLAIN, async (studio) => {
  await studio.page.click("#tree summary:text('Drills')");
  await studio.page.click("text=New drill");
  await studio.answer("Create");
  await studio.sees("#save", "Save 1 file");
  assert.equal(await studio.page.innerText("#health"), "No errors");
});

inStudio("a moment is that on show, in a stoppage too, and for the side just chosen", PLAIN, async (studio) => {
  const { page, sees } = studio;
  const players = { 1: [-20, 5], 12: [20, 7] };
  const frames = [
    { time: 9, mode: "play_on", ball: [1, 2], players },
    { time: 9, mode: "offside_l", ball: [30, 4], players },
  ];
  mkdirSync(join(studio.team, "../results"));
  writeFileSync(join(studio.team, "../results/game.rcg"), logOf(frames));
  await page.click("#trial-tab");
  await page.click("#earlier summary");
  await page.click("#earlier-list a");
  await page.frameLocator("#replay-frame").locator("#details[data-shows]").waitFor();
  // All at once, before the replay is drawn again.
  await page.evaluate(() => {
    const frame = /** @type {HTMLIFrameElement} */ (document.getElementById("replay-frame")).contentDocument;
    frame?.getElementById("forward")?.click();
    const picker = /** @type {HTMLSelectElement} */ (frame?.getElementById("player"));
    Object.assign(picker, { value: "12" }).dispatchEvent(new Event("change"));
    document.getElementById("take")?.click();
  });
  await sees("#choice", "Number 2");
  await studio.open("moment/cycle-9-1.drill");
  assert.match(await studio.edited(), /mode free_kick us.*Ball\nat -30.000 -4.000.*Our players\n2 +at -20.000 -7.000/s);
});

const RUNS =
  "* When\nour kick_in\n* Roles\nNear by_ball 3 -4 then by_ball 9 -4 after 20\n* Steps\nTaker to Near\n* Give up\nafter 8\n";
inStudio(
  "what is drawn has an effect on play, or is marked",
  { ...PLAIN, "set-pieces/late.routine": RUNS },
  async (studio) => {
    const { page, sees, abc2 } = studio;
    await page.click("#formation-tab");
    await page.waitForSelector('[data-key="home-2"]');
    assert.equal(await page.locator('[data-key="home-1"]').count(), 0);
    await studio.open("set-pieces/late.routine");
    await sees("#role", "1 run, in red, can never start");

    await page.selectOption("#routine-file", { label: "corner" });
    const played = () =>
      JSON.parse(
        abc2("drill", join(import.meta.dirname, "../../drills/our-corner.drill"), "team", "--runs=3", "--json"),
      );
    let before = played();
    // The first receives the corner, and the second has a run already.
    for (const key of ["place-1-0", "place-3-0"]) {
      await studio.settled();
      await page.click(`[data-key="${key}"]`);
      await page.click("#add-run");
      await studio.save();
      const now = played();
      assert.notDeepEqual(now, before);
      before = now;
    }
  },
);

const TEN_ROLES = `* When\nour kick_in\n* Roles\n${[..."ABCDEFGHI"].map((name, index) => `${name} at ${5 * index} 0\n`).join("")}`;
const EXPECTING = `${OPEN_GOAL}got_there: our 11 in 0..5 0..5\n`;
const AT_LIMITS = { ...PLAIN, "set-pieces/full.routine": TEN_ROLES, "drills/one.drill": EXPECTING };
inStudio("the board refuses a change that would be an error", AT_LIMITS, async (studio) => {
  const { page, sees } = studio;
  /** @param {() => Promise<unknown>} act */
  const expectRefusal = async (act) => {
    await studio.settled();
    await page.locator("#toast").evaluate((toast) => toast.replaceChildren());
    await act();
    await sees("#toast", "that would be an error");
    await studio.settled();
    assert.deepEqual([await page.innerText("#save"), await page.innerText("#health")], ["Saved", "No errors"]);
  };
  await studio.open("set-pieces/full.routine");
  await expectRefusal(() => page.click("#add-role"));
  await studio.open("drills/one.drill");
  await page.click("#layers :text('Squads')");
  await expectRefusal(() => page.click('#squads [aria-label="Our 11 takes part"]'));
  await page.selectOption("#moment-file", { label: "our-penalty" });
  await expectRefusal(() => page.press('[data-key="moment-ball"]', "Shift+ArrowLeft"));
});

inStudio("Play always answers, and a trial can be stopped from any page", PLAIN, async (studio) => {
  const { page, sees } = studio;
  const other = await newPage();
  await other.page.goto(page.url());
  await other.page.click("#trial-tab");
  await page.click("#trial-tab");
  await page.fill("#runs", "");
  await page.click("#ask");
  await sees("#toast", "Give a number");
  await page.selectOption("#kind", "series");
  await page.selectOption("#half", "10");
  await page.fill("#games", "1000");
  await page.click("#play");
  await page.waitForSelector("#stop");
  await page.click("#ask");
  await sees("#toast", "A trial is under way");

  await other.page.click("#play");
  await other.page.locator("#toast", { hasText: "stop that first" }).waitFor();
  await other.page.click("#stop");
  await sees("#result", /Stopped after \d+ of 1000/);
  await other.page.close();
  assert.deepEqual(other.mishaps, []);
});
