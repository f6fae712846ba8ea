// Uses the studio in a headless browser as a person would. tests/studio has the server's side, with its guards.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { after } from "node:test";
import { closeBrowser } from "./browser.js";
import { LAYER, NO_SHOTS, OPEN_GOAL, inStudio, shipped } from "./studio.js";

/** @typedef {import("./studio.js").Studio} Studio */

const MARKUP = "</script><img/src=x/onerror=alert`1`>";
const WITH_DRILL = { "team.tactics": LAYER, "drills/open-goal.drill": OPEN_GOAL };

after(closeBrowser);

/** Presses a key until the focus is on something. @param {Studio} studio @param {string} key @param {string} selector */
async function reach({ page }, key, selector) {
  for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
    assert.ok(presses < 80, `${key} does not reach ${selector}`);
    await page.keyboard.press(key);
  }
}

/** The columns of a formation file whose numbers differ, once for each row. @param {string} old @param {string} text */
function changedColumns(old, text) {
  const [oldRows, rows] = [old, text].map((each) => each.split("\n").map((line) => line.split(",")));
  assert.equal(rows.length, oldRows.length);
  const names = oldRows.find(([first]) => first === "idx") ?? [];
  return rows.flatMap((row, line) =>
    row.flatMap((cell, column) => (cell === oldRows[line][column] ? [] : names[column])),
  );
}

inStudio("a team is started, mended, rearranged, tried and watched, with no terminal", {}, async (studio) => {
  const { page, sees, read, abc2 } = studio;
  await page.click("#start");
  await sees("#health", "No errors");
  const started = read("team.tactics");

  await page.keyboard.type(NO_SHOTS.replace("Shoot", "Shot"));
  await sees(".cm-lintRange-error", /^Shot$/);
  await sees("#problems", new RegExp(`team.tactics:${started.split("\n").length}.*Shoot`));
  assert.equal(await page.locator(".cm-gutter-lint .cm-lint-marker-error").count(), 1);
  await page.dblclick(".cm-lintRange-error");
  await page.keyboard.type("Shoot");
  await sees("#health", "No errors");
  assert.equal(await page.locator(".cm-lintRange-error").count(), 0);

  await page.click("#formation-tab");
  await page.uncheck("#mirror");
  await studio.drag("home-2", 30, 20);
  await sees("#toast", "formations/attack.conf");

  await page.click("#trial-tab");
  await page.selectOption("#trial-drill", { label: "shoot" });
  await page.fill("#runs", "20");
  await page.click("#play");
  await sees(".verdict h2", "No, it did harm");
  const conclusion = await page.innerText(".verdict p");
  await sees(".usage.mattered", /fired [\d,]+ · changed [\d,]+/);

  await page.click(".links a");
  await page.frameLocator("#replay-frame").locator("#details[data-shows]").waitFor();
  assert.match(await page.frameLocator("#replay-frame").locator("body").innerText(), /cycle \d+/);
  await page.click("#leave");

  assert.equal(read("team.tactics"), started);
  await studio.save();
  assert.match(abc2("check", "team"), /^No errors/);
  const files = readdirSync(studio.team, { recursive: true }).sort();
  assert.deepEqual(files, ["formations", "formations/attack.conf", "team.tactics"]);
  assert.equal(read("team.tactics"), `${started}${NO_SHOTS}\n\n* Formations\nOutfield: attack attack.conf\n`);
  const formation = readFileSync(shipped("formations/attack.conf"), "utf8");
  assert.deepEqual(changedColumns(formation, read("formations/attack.conf")), ["2X", "2Y"]);

  abc2("init", "saved", "--layer");
  const printed = abc2("drill", shipped("drills/shoot.drill"), "team", "--compare", "saved", "--runs", "20");
  assert.ok(printed.includes(`\n${conclusion}\n`), `${conclusion}\n${printed}`);
});

inStudio("the same can be done with keys alone", {}, async (studio) => {
  const { page, sees, read } = studio;
  const press = (/** @type {string} */ key) => page.keyboard.press(key);
  await page.locator("#start:focus").waitFor();
  await press("Enter");
  await sees("#health", "No errors");
  await page.keyboard.type(NO_SHOTS);

  await reach(studio, "F6", "#tree *");
  await reach(studio, "ArrowDown", '[data-path$="attack.conf"]');
  await press("Enter");
  await sees("#sample", "sample");
  await reach(studio, "Tab", "#mirror");
  await press("Space");
  await reach(studio, "Tab", '[data-key="home-2"]');
  // The second key comes after the first move has settled, but before the next frame.
  const resumeFrames = await page.evaluateHandle(() => {
    const usual = window.requestAnimationFrame.bind(window);
    const due = /** @type {FrameRequestCallback[]} */ ([]);
    window.requestAnimationFrame = (callback) => due.push(callback);
    return () => due.forEach((window.requestAnimationFrame = usual));
  });
  await press("Shift+ArrowRight");
  await sees("#file-name", /^formations/);
  await page.waitForTimeout(500);
  await press("ArrowDown");
  await resumeFrames.evaluate((resume) => resume());

  await reach(studio, "Shift+Tab", "#formation-tab");
  await reach(studio, "ArrowRight", "#trial-tab");
  await reach(studio, "Tab", "#runs");
  await page.keyboard.type("2");
  await press("Enter");
  await page.waitForSelector(".links a");
  await reach(studio, "Tab", ".links a");
  await press("Enter");
  await page.frameLocator("#replay-frame").locator("#details[data-shows]").waitFor();
  await press("Escape");
  await page.locator("#replay-dialog").waitFor({ state: "hidden" });
  await press("Enter");
  await page.frameLocator("#replay-frame").locator("#details[data-shows]").waitFor();
  await press("Control+Enter");
  await sees("#moment-file", /cycle-\d+/);
  assert.match(await page.inputValue("#moment-file"), /^moment\/cycle-\d+/);
  await sees("#choice", "chooses");

  await studio.save();
  assert.ok(read("team.tactics").includes(NO_SHOTS));
  const formation = readFileSync(shipped("formations/attack.conf"), "utf8");
  assert.deepEqual(changedColumns(formation, read("formations/attack.conf")), ["2X", "2Y"]);
});

inStudio("names are offered, explained and drawn", { "team.tactics": LAYER }, async ({ page, sees }) => {
  await sees("#health", "No errors");
  await page.keyboard.type("if Pass.Leng");
  await sees(".cm-tooltip-autocomplete [aria-selected]", "Pass.Length");
  await page.click(".cm-tooltip-autocomplete [aria-selected]");
  await page.keyboard.type(" is ");
  await page.click(".cm-tooltip-autocomplete li");
  await page.keyboard.type(" => Pass is Down");
  await sees(".cm-activeLine", /^if Pass.Length is \w+ => Pass is Down$/);
  await sees("#health", "No errors");
  const label = await page.innerText(".cm-activeLine .token-label");
  assert.deepEqual(await page.locator("#shapes text.used:not(:empty)").allTextContents(), [label, "Down"]);
  await page.hover(".cm-activeLine .token-input");
  await sees(".cm-tooltip-hover figcaption", /Pass.Length\s*m/);
});

inStudio("a rule changes the choice in a moment, and a drag changes the drill", WITH_DRILL, async (studio) => {
  const { page, sees } = studio;
  await page.selectOption("#moment-file", "drills/open-goal.drill");
  await sees("#choice", "Number 11 chooses Shoot");
  await page.click(".cm-content");
  await page.keyboard.type(NO_SHOTS);
  await sees("#choice", /chooses (?!Shoot).*saved version: Shoot/);
  await sees("#decision .rule.deciding", NO_SHOTS);

  // The save is asked for while the drag is still on its way to the server.
  await page.route("**/api/edit", (route) => setTimeout(() => route.continue(), 500));
  await studio.drag("player-12", -40, 0);
  await studio.save();
  assert.equal(studio.read("drills/open-goal.drill").replace(/^2 at 1?\d(\.\d)? 10$/m, "2 at 20 10"), OPEN_GOAL);
  assert.notEqual(studio.read("drills/open-goal.drill"), OPEN_GOAL);
});

inStudio("a set piece is drawn on the board, and a change is undone", { "team.tactics": LAYER }, async (studio) => {
  const { page, sees } = studio;
  await page.click("#tree summary:text('Set pieces')");
  await page.click("text=New set piece");
  await page.keyboard.press("Enter");
  await sees("#role", "Short has no run");
  await page.click("#add-run");
  await sees("#role", "Short has 1 run");
  await page.click("#add-role");
  await sees("#editor", "Role_3 at");
  await page.keyboard.press("Control+z");
  await page.locator("#editor", { hasText: "Role_3" }).waitFor({ state: "detached" });
  await page.press('[data-key="place-2-1"]', "Shift+ArrowUp");
  await sees("#editor", "Runner at 38 2 then at 46 -1 after 2");
  await studio.save();
  assert.match(
    studio.read("set-pieces/my-routine.routine"),
    /^Short by_ball -4 -5 then at .* before 6\nRunner .* -1 after 2\n\n/m,
  );
  assert.match(studio.abc2("check", "team"), /^No errors/);
});

const BASE = `${LAYER}Nine: if Pass.Receiver is 9 => Pass is Up\n`;
const OVER_BASE = { "team.tactics": "* Extends\nbase\n", "base/team.tactics": BASE };
inStudio("typing in an inherited rule writes to the team's own layer", OVER_BASE, async (studio) => {
  const { page, sees, read } = studio;
  await page.click('[data-path="base/team.tactics"]');
  await page.dblclick(".token-label:text-is('Up')");
  await page.keyboard.type("Strongly_Down");
  await sees("#file-name", /^team.tactics/);
  await sees("#health", "No errors");
  await studio.save();
  const replaced = "\n* Replace\nNine: if Pass.Receiver is 9 => Pass is Strongly_Down\n";
  assert.deepEqual([read("team.tactics"), read("base/team.tactics")], [OVER_BASE["team.tactics"] + replaced, BASE]);
});

inStudio("a save that meets a changed file asks first", { "team.tactics": LAYER }, async (studio) => {
  const { page, sees, read, put } = studio;
  /** @param {string} theirs @param {string} answer */
  const meet = async (theirs, answer) => {
    await page.click(".cm-content");
    await page.keyboard.type("* mine");
    put("team.tactics", LAYER + theirs);
    await page.keyboard.press("Control+s");
    await sees("#question[open]", new RegExp(`changed on disk.*- \\* ${theirs.trim().slice(2)}.*mine`, "s"));
    assert.equal(read("team.tactics"), LAYER + theirs);
    await page.click(`#question button:text("${answer}")`);
  };
  await meet("* first\n", "Cancel");
  await meet("* second\n", "Take the one on disk");
  await sees("#save", "Saved");
  await sees("#editor", /second$/);
  await meet("* third\n", "Overwrite it with mine");
  await sees("#save", "Saved");
  assert.equal(read("team.tactics"), `${LAYER}* second\n* mine`);
});

inStudio("a series shows its progress, and can be stopped", { "team.tactics": LAYER }, async ({ page, sees }) => {
  await page.click("#trial-tab");
  await page.selectOption("#kind", "series");
  await page.selectOption("#half", "10");
  await page.fill("#games", "1000");
  await page.click("#ask");
  await sees("#progress-text", /^([2-9]|\d\d+) of 1000/);
  await page.click("#stop");
  await sees("#result", /Stopped after \d+ of 1000.*won.*drawn.*lost.*Game 1/s);
  assert.ok(await page.isHidden("#outdated"));
  await page.click(".cm-content");
  await page.keyboard.type(NO_SHOTS);
  await page.waitForSelector("#outdated");
});

const MARKED_UP = {
  "team.tactics": `${LAYER}${NO_SHOTS} # ${MARKUP}\n`,
  [`drills/${MARKUP.replaceAll("/", " ")}.drill`]: OPEN_GOAL,
  "drills/broken.drill": `* Ball\n${MARKUP}\n`,
};
inStudio("text from files stays text", MARKED_UP, async ({ page, sees, put }) => {
  await sees("#problems", "broken.drill:2");
  await page.selectOption("#moment-file", { label: `${MARKUP.replaceAll("/", " ")} (yours)` });
  await sees("#decision .rule", MARKUP);
  await page.click("#trial-tab");
  await page.fill("#runs", "1");
  await page.click("#play");
  await page.waitForSelector(".links a");
  await page.click(".cm-content");
  await page.keyboard.type("* mine");
  put("team.tactics", MARKUP);
  await page.click("#save");
  await sees("#question pre", MARKUP);
  assert.equal(await page.locator("img[src=x]").count(), 0);
});

const OVERLAP = `* Extends
builtin
* Terms
Crowd = count(Opponents within 10 of Ball)
* Inputs
{ Crowd  Thick 2 4 22 22 }
* Expect
Ball_X > -60 + Crowd in at least 50%
* Rules
if Number is 11 => Run to Ball - 8 4 weight 9
if Crowd is Thick => Pass is Up`;

inStudio(
  "terms are completed and drawn, and expectations stand beside the verdict",
  { "team.tactics": OVERLAP },
  async (studio) => {
    const { page, sees } = studio;
    await sees("#health", "No errors");
    await sees("#shapes .shape", /Crowd[^]*Thick/);
    for (const [typed, offered] of [
      ["\nif Cro", "Crowd"],
      ["wd > cou", "count"],
      ["nt(Opp", "Opponents"],
      ["onents) & we lo", "lose the ball"],
      ["se the ball => Ru", "Run to"],
    ]) {
      await page.keyboard.type(typed);
      await sees(".cm-tooltip-autocomplete li", offered);
    }
    await page.keyboard.type("n to Far_Post\n* Parameters\n");
    await sees("#shapes .parameters", "Line_Height");
    assert.equal(await page.locator("#shapes .parameters .toggle").count(), 20);
    await page.click("#shapes button:text-is('Show all')");
    await sees("#shapes .parameters", "Press_Gap");
    await sees("#health", "No errors");

    await page.click("#trial-tab");
    await page.selectOption("#kind", "series");
    await page.fill("#games", "2");
    await page.selectOption("#half", "10");
    await page.click("#play");
    await sees(".conduct .met", /Met.*Ball_X > -60.*100\.0%/);
    await sees(".conduct li", /Run to Ball - 8 4.*carried out in/);
  },
);
