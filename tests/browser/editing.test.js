// No ordinary action in the studio loses work, or changes the team unseen.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { closeBrowser, newPage } from "./browser.js";
import { LAYER, NO_SHOTS, OPEN_GOAL, inStudio, shipped } from "./studio.js";

/** @typedef {import("./studio.js").Studio} Studio */

const PLAIN = { "team.tactics": LAYER };
const RULES = `* Rules
One: if Ball_X > 10 => Pass is Up
Two: if Ball_X > 20
  => Hold is Up
Three: if Ball_X > 30 => Clear is Down
`;
const OVER_BASE = {
  "team.tactics": "* Extends\nbase\n",
  "base/team.tactics": `* Extends\nbuiltin\n${RULES}Four: always => Mark is Up\n`,
};

after(closeBrowser);

/** Puts the cursor at the end of a line. @param {Studio} studio @param {string | RegExp} hasText */
async function goTo({ page }, hasText) {
  await page
    .locator(".cm-line", { hasText })
    .first()
    .click({ position: { x: 8, y: 8 } });
  await page.keyboard.press("End");
}

/** Where the board has something. @param {Studio} studio @param {string} key */
async function placeOf({ page, settled }, key) {
  await settled();
  const title = (await page.getAttribute(`[data-key="${key}"]`, "title")) ?? "";
  return title.split(" at ")[1].split(", ").map(Number);
}

/** The numbers of a formation's samples. @param {string} text */
const samplesIn = (text) => (text.match(/^\d+,.*/gm) ?? []).map((row) => row.split(",").map(Number));
const ATTACK = readFileSync(shipped("formations/attack.conf"), "utf8");

inStudio("discarding a copy of an inherited file gives the inherited one back", PLAIN, async (studio) => {
  const { page, sees, read, answer } = studio;
  await sees("#health", "No errors");
  await page.keyboard.type(NO_SHOTS);
  const edits = [
    ["routine", "place-1-0", "set-pieces/corner.routine"],
    ["formation", "home-2", "formations/attack.conf"],
  ];
  for (const [tab, key, path] of edits) {
    await page.click(`#${tab}-tab`);
    await studio.drag(key, -12, -8);
    await sees("#toast", path);
  }
  for (const [, , path] of edits) {
    await studio.open(path);
    await page.click("#discard");
    await sees("#question", `${path} goes`);
    await sees("#question del", /corner|attack.conf/);
    await answer("Discard");
  }
  await studio.save();
  assert.deepEqual(
    [read("team.tactics"), readdirSync(studio.team)],
    [`${LAYER}${NO_SHOTS}`.trim() + read("team.tactics").match(/\n?$/), ["team.tactics"]],
  );
  assert.match(studio.abc2("show", "team"), /^corner +# builtin/m);

  await page.click("#routine-tab");
  await studio.drag("place-1-0", -12, -8);
  await sees("#save", "Save 2 files");
  await studio.open("team.tactics");
  await page.click("#discard");
  await sees("#question", "corner.routine goes");
  await answer("Discard");
  await sees("#save", "Saved");
});

inStudio("an inherited rule that is deleted or commented out goes under Remove", OVER_BASE, async (studio) => {
  const { page, sees, read } = studio;
  await studio.open("base/team.tactics");
  await goTo(studio, "One:");
  await page.keyboard.press("Shift+Home");
  await page.keyboard.press("Backspace");
  await sees("#file-name", /^team.tactics/);
  await studio.open("base/team.tactics");
  await sees(".cm-line:has(.overridden)", /^One:.*removed$/);
  await goTo(studio, "Two:");
  await page.keyboard.press("Control+/");
  await sees("#file-name", /^team.tactics/);
  await studio.save();
  assert.equal(read("team.tactics"), "* Extends\nbase\n\n* Remove\nOne\nTwo\n");
  assert.deepEqual(studio.abc2("show", "team").match(/^(One|Two|Three):/gm), ["Three:"]);
});

inStudio(
  "replace all changes every match in an inherited file, whose rules then look replaced",
  OVER_BASE,
  async (studio) => {
    const { page, sees, read } = studio;
    await studio.open("base/team.tactics");
    await goTo(studio, "One:");
    await page.keyboard.press("Control+f");
    await page.locator(".cm-search [name=search]").pressSequentially("Ball_X");
    await page.locator(".cm-search input[name=replace]").pressSequentially("Own_X");
    await page.click(".cm-search [name=replaceAll]");
    await studio.save();
    assert.equal(
      read("team.tactics"),
      `* Extends\nbase\n\n${RULES.replace("Rules", "Replace").replaceAll("Ball_X", "Own_X")}`,
    );
    await studio.open("base/team.tactics");
    await sees(".cm-line:has(.overridden)", /^Three: if Ball_X.*replaced in team.tactics:8$/);
    await page.click("#undo");
    await sees("#file-name", /^base/);
    await page.locator(".overridden").first().waitFor({ state: "detached" });
    await sees("#save", "Save 1 file");
  },
);

inStudio("a parameter that is added to a role's file is for that role", PLAIN, async (studio) => {
  const { page, read } = studio;
  await studio.open("builtin/players/shared/defender.adl");
  await goTo(studio, /^Line 1/);
  await page.keyboard.type("\nLine_Height ", { delay: 60 });
  await studio.sees("#file-name", /^team.tactics/);
  await page.keyboard.type("-3\nShift 0.5");
  await studio.save();
  assert.equal(read("team.tactics"), `${LAYER}\n* Parameters\n2, 3, 4, 5: Line_Height -3\n2, 3, 4, 5: Shift 0.5\n`);
  assert.match(studio.abc2("show", "team"), /^2, 3, 4, 5: Line_Height -3 /m);
});

inStudio("undo takes back the last thing done, says so, and can be redone", PLAIN, async (studio) => {
  const { page, sees } = studio;
  await page.click("#formation-tab");
  const first = await placeOf(studio, "home-2");
  await studio.drag("home-2", -20, 0);
  await studio.save();
  const moved = await placeOf(studio, "home-2");
  await studio.drag("formation-ball", 60, 30);
  const ball = await placeOf(studio, "formation-ball");
  // Nothing has the focus.
  await page.click("#team-name");
  await page.keyboard.press("Control+z");
  await sees("#toast", "Undone: move the ball");
  assert.deepEqual([await placeOf(studio, "formation-ball"), await placeOf(studio, "home-2")], [[0, 0], moved]);
  assert.equal(await page.innerText("#save"), "Saved");

  await page.click("#trial-tab");
  await page.keyboard.press("Control+z");
  await sees("#toast", "Undone: move 2");
  await sees("#save", "Save 2 files");
  await page.click("#formation-tab");
  assert.deepEqual(await placeOf(studio, "home-2"), first);
  await page.keyboard.press("Control+Shift+z");
  await sees("#save", "Saved");
  await page.click("#redo");
  assert.deepEqual(await placeOf(studio, "formation-ball"), ball);
});

const WITH_DRILL = { ...PLAIN, "drills/open-goal.drill": OPEN_GOAL };
inStudio("a drag is refused while a half-typed rule has the board paused", WITH_DRILL, async (studio) => {
  const { page, sees } = studio;
  await page.selectOption("#moment-file", "drills/open-goal.drill");
  await sees("#choice", "Shoot");
  await page.click(".cm-content");
  await page.keyboard.type("if Ball_X >");
  await studio.drag("player-12", -40, 0);
  await sees("#toast", "Nothing was changed. Paused until line 4");
  await studio.save();
  assert.equal(studio.read("drills/open-goal.drill"), OPEN_GOAL);
});

inStudio("a player that is dragged between samples ends where it is dropped", PLAIN, async (studio) => {
  const { page } = studio;
  await page.click("#formation-tab");
  for (const key of ["Shift+ArrowLeft", "ArrowLeft", "Shift+ArrowDown"])
    await page.press('[data-key="formation-ball"]', key);
  await studio.sees("#sample", "-5.5, 5, between samples");
  const [x, y] = await placeOf(studio, "home-2");
  await page.press('[data-key="home-2"]', "ArrowLeft");
  await studio.save();
  const [place] = JSON.parse(
    studio.abc2("eval", "team/formations/attack.conf", "x=-5.5", "y=5", "--json"),
  ).positions.slice(1);
  assert.ok(Math.hypot(place[0] - x + 0.5, place[1] - y) < 0.11, `${place} from ${x}, ${y}`);
  const [before, after] = [ATTACK, studio.read("formations/attack.conf")].map((text) => samplesIn(text).flat());
  assert.ok(after.every((value, index) => value <= before[index]));
});

inStudio("drafts and moments outlive a reload and a restart", PLAIN, async (studio) => {
  const { page, sees } = studio;
  await sees("#health", "No errors");
  await page.keyboard.type(NO_SHOTS);
  await page.click("#trial-tab");
  await page.fill("#runs", "1");
  await page.click("#play");
  await page.click(".links a");
  await page.frameLocator("#replay-frame").locator("#details[data-shows]").waitFor();
  await page.click("#take");
  await sees("#choice", "chooses");
  await studio.settled();
  const moment = await page.inputValue("#moment-file");
  await page.press('[data-key="moment-ball"]', "Shift+ArrowLeft");
  await studio.open(moment);
  const text = await studio.edited();
  for (const reopen of [() => page.reload(), studio.restart]) {
    await reopen();
    await sees("#editor", NO_SHOTS);
    await studio.open(moment);
    assert.equal(await studio.edited(), text);
  }
  assert.equal(studio.read("team.tactics"), LAYER);
  await page.click("#keep");
  await studio.save();
  assert.equal(studio.read(moment.replace("moment", "drills")), text);
  assert.deepEqual(readdirSync(studio.team).sort(), ["drills", "team.tactics"]);
});

inStudio("a discard gives what is on disk now", PLAIN, async (studio) => {
  const { page, sees } = studio;
  await sees("#health", "No errors");
  await page.keyboard.type("* mine");
  studio.put("team.tactics", `${LAYER}* theirs`);
  await page.click("#discard");
  await studio.answer("Discard");
  assert.deepEqual([await studio.edited(), await page.innerText("#save")], [`${LAYER}* theirs`, "Saved"]);
  await page.click("#undo");
  await sees("#editor", "* mine");
});

const ONE = "if Ball_X > 1 => Width is 1.1\n";
const TWO = "if Ball_X > 2 => Width is 0.9\n";
inStudio("a conflict shows rules that have changed places", { "team.tactics": LAYER + ONE + TWO }, async (studio) => {
  await studio.sees("#health", "No errors");
  await studio.page.keyboard.type("* mine");
  studio.put("team.tactics", LAYER + TWO + ONE);
  await studio.page.keyboard.press("Control+s");
  await studio.sees("#question del", "Width");
  await studio.sees("#question ins", "Width");
});

inStudio("Enter after a whole word starts a new line, whatever its letter case", PLAIN, async (studio) => {
  const { page, sees } = studio;
  await sees("#health", "No errors");
  await page.keyboard.type("if Ball_X > 0 => pass is u");
  await sees(".cm-tooltip-autocomplete", "Up");
  await page.keyboard.type("p");
  await page.locator(".cm-tooltip-autocomplete").waitFor({ state: "detached" });
  await page.keyboard.type(`\n${NO_SHOTS}`);
  assert.equal(await studio.edited(), `${LAYER}if Ball_X > 0 => pass is up\n${NO_SHOTS}`);
});

inStudio("a line moves in one drag, over all samples or a region", PLAIN, async (studio) => {
  const { page, read } = studio;
  await page.click("#formation-tab");
  await page.click("#lines :text('Defenders')");
  /** @param {number[][]} before @param {(ballX: number) => boolean} isMoved */
  const expectDeeper = async (before, isMoved) => {
    await page.press('[data-key="home-3"]', "ArrowLeft");
    await studio.save();
    const deeper = before.map((row) =>
      row.map((value, column) =>
        isMoved(row[1]) && [5, 7, 9, 11].includes(column) ? Number((value - 0.5).toFixed(2)) : value,
      ),
    );
    assert.deepEqual(samplesIn(read("formations/attack.conf")), deeper);
    return deeper;
  };
  await page.selectOption("#scope", "all");
  const deeper = await expectDeeper(samplesIn(ATTACK), () => true);
  await page.selectOption("#scope", "region");
  await page.press('[data-key="corner-1"]', "Shift+ArrowLeft");
  await studio.settled();
  await expectDeeper(deeper, (ballX) => ballX <= -5);
});

inStudio("samples are added and removed, and files renamed and deleted", PLAIN, async (studio) => {
  const { page, sees, read, answer } = studio;
  await page.click("#formation-tab");
  await page.press('[data-key="formation-ball"]', "ArrowDown");
  await sees("#sample", "between samples");
  await page.click("#sampling");
  await sees("#sample", `of ${samplesIn(ATTACK).length + 2}`);
  await page.click("#sampling");
  await sees("#sample", "between samples");
  await studio.save();
  assert.equal(read("formations/attack.conf"), ATTACK);

  await studio.open("formations/attack.conf");
  await page.click("#rename");
  await page.fill("#question input", "deep");
  await answer("Rename");
  await sees("#file-name", "formations/deep.conf");
  await studio.save();
  assert.match(studio.abc2("show", "team"), /attack +# .*formations\/deep.conf/);
  await page.click("#delete");
  await answer("Delete");
  await sees("#tree .deleted", "deep");
  assert.ok(existsSync(join(studio.team, "formations/deep.conf")));
  await studio.save();
  assert.deepEqual([read("team.tactics"), readdirSync(join(studio.team, "formations"))], [LAYER, []]);
});

inStudio("a second page takes over the drafts of the first, and gives them up with it", PLAIN, async (studio) => {
  const { page, sees } = studio;
  const { page: other, mishaps } = await newPage();
  await other.goto(page.url());
  await sees("#health", "No errors");
  /** @param {string} hasText */
  const returnTo = async (hasText) => {
    await studio.settled();
    await other.evaluate(() => dispatchEvent(new Event("focus")));
    await other.locator("#save", { hasText }).waitFor();
  };
  await page.keyboard.type("* mine");
  await returnTo("Save 1 file");
  await page.click("#discard");
  await studio.answer("Discard");
  await returnTo("Saved");
  await other.close();
  assert.deepEqual(mishaps, []);
});

inStudio("the list of names is searched by name and by meaning", { "team.tactics": LAYER }, async ({ page }) => {
  await page.click("#names");
  await page.keyboard.type("keeper depth");
  const found = await page.locator("#name-list li:visible").allTextContents();
  assert.equal(found.length, 1);
  assert.match(found[0], /^Keeper_Depth Metres that the goalie stands out.*metres, 0.5 to 10/);
});
