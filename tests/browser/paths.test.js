// The tutorial's path and `abc2 match --watch`, also against a foreign team, with Caps Lock on and with a Mac's keys.
// .ci/viewer runs these in Firefox too. OPPONENT names another foreign team, and SERVER another server.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { PROGRAM, closeBrowser, newPage, serve } from "./browser.js";
import { LAYER, inStudio, shipped } from "./studio.js";

/** To the match, a team that is started by a command is foreign. */
const FOREIGN = process.env.OPPONENT ?? `.::'${PROGRAM}' team builtin --host {host} --port {port} --name {name}`;
const RULE = /^if Shoot.*/m.exec(readFileSync(shipped("docs/tutorial.md"), "utf8"))?.[0] ?? assert.fail("no rule");

after(closeBrowser);

/**
 * A key as a keyboard with Caps Lock on sends it, which the drivers cannot: a capital without Shift.
 * @param {import("playwright-core").Page} page @param {string} letter @param {{ctrlKey?: boolean}} modifiers
 */
const pressWithCapsLock = (page, letter, modifiers = {}) =>
  page.evaluate((init) => document.activeElement?.dispatchEvent(new KeyboardEvent("keydown", init)), {
    ...modifiers,
    key: letter,
    code: `Key${letter}`,
    keyCode: letter.charCodeAt(0),
    modifierCapsLock: true,
    bubbles: true,
    cancelable: true,
  });

for (const isMac of [false, true]) {
  const title = `the tutorial's path, with ${isMac ? "a Mac's keys" : "Caps Lock on, against a foreign team"}`;
  /** @param {import("./studio.js").Studio} studio */
  const follow = async (studio) => {
    const { page, sees } = studio;
    /** @param {string} letter */
    const command = (letter) =>
      isMac ? page.keyboard.press(`Meta+${letter.toLowerCase()}`) : pressWithCapsLock(page, letter, { ctrlKey: true });
    /** @param {string} text */
    const cased = (text) => (isMac ? text : text.toUpperCase());
    /** Types over the rule's last word. @param {string} word @param {string} other */
    const replace = async (word, other) => {
      await page.focus(".cm-content");
      for (let left = word.length; left; left--) await page.keyboard.press("Shift+ArrowLeft");
      await page.keyboard.type(cased(other));
    };
    /** In Firefox, `fill` does not empty a field for a number. @param {string} selector @param {string} value */
    const enter = (selector, value) =>
      page.locator(selector).evaluate((field, value) => Object.assign(field, { value }).id, value);
    await sees("#health", "No errors");
    await page.keyboard.type(cased(RULE.replace("Strongly_Up", "Strongli_Up")));
    await sees("#problems", /Strongly_Up/);
    await replace("Strongli_Up", "Strongly_Up");
    await sees("#health", "No errors");

    await page.selectOption("#moment-file", { label: "shoot" });
    await sees("#candidates .winner", /Shoot.*\+1.00 team.tactics:4/);
    await command("S");
    await sees("#save", "Saved");
    await replace("Strongly_Up", "Forbidden");
    await sees("#candidates .forbidden", "Shoot");
    await command("Z");
    await sees("#toast", "Undone: typing");
    await command("Y");
    await sees("#toast", "Redone: typing");
    // On a slow machine the word may be several steps.
    while ((await page.innerText("#save")) !== "Saved") await command("Z").then(studio.settled);
    await command("F");
    await page.waitForSelector(".cm-search");
    await page.keyboard.press("Escape");

    await page.selectOption("#moment-file", { label: "cross" });
    await page.click("#trial-tab");
    await enter("#runs", "2");
    await page.keyboard.press(isMac ? "Meta+Enter" : "Control+Enter");
    await sees(".usage", /fired/);
    await page.locator(".links a").first().click();
    const replay = page.frameLocator("#replay-frame");
    await replay.locator("#details[data-shows]").waitFor();
    await replay.locator("#player").selectOption("10");
    await replay.locator(".reason").waitFor();
    await page.click("#leave");

    await page.selectOption("#kind", "series");
    await page.selectOption("#half", "10");
    await page.selectOption("#rival", isMac ? "builtin" : "0");
    await enter("#games", "1");
    await page.click("#play");
    await sees("#result", /won.*drawn.*lost.*Game 1/s);
    assert.equal(studio.read("team.tactics"), LAYER + cased(RULE));
    await page.click("#help");
    await sees("#key-list", isMac ? "⌘" : "Ctrl");
  };
  inStudio(title, { "team.tactics": LAYER }, follow, { isMac, words: ["--against", FOREIGN] });
}

const WATCHED = [
  { title: "in process", words: ["builtin", "--set=server::half_time=10"] },
  {
    title: "against a foreign team in real time",
    words: [FOREIGN, "--set=server::half_time=8", "--set=server::synch_mode=false", "--set=server::kick_off_wait=10"],
  },
];
for (const { title, words } of WATCHED) {
  test(`a match is watched ${title}, with pause, step, speed and reasons`, async (context) => {
    const folder = mkdtempSync(join(tmpdir(), "abc2 watch "));
    const { page, mishaps } = await newPage({ isMac: words[0] === "builtin" });
    const server = ["--server", process.env.SERVER ?? "embedded"];
    const match = await serve(["match", "builtin", ...words, ...server, "--watch", "--no-open", "--json"], folder);
    context.after(() => match.stop().then(() => rmSync(folder, { recursive: true })));
    /** The frame on show, once the page has been redrawn. */
    const shown = async () => {
      await page.evaluate(() => new Promise(requestAnimationFrame));
      return Number(await page.inputValue("#scrubber"));
    };
    await page.goto(match.address);
    await page.locator("#cycle", { hasText: /^cycle ([5-9]|\d\d)/ }).waitFor();
    await page.keyboard.press("Space");
    const paused = await shown();
    await page.keyboard.press("ArrowLeft");
    assert.equal(await shown(), paused - 1);
    await pressWithCapsLock(page, "K");
    await page.waitForSelector(".reason");
    // The result is the second line.
    if (words[0] === FOREIGN) assert.equal(match.output.length, 1, "the reasons came only after the match");

    await page.locator("#live-note", { hasText: "The match is over" }).waitFor();
    assert.equal(await shown(), paused - 1);
    await page.selectOption("#speed", "16");
    await page.click("#play");
    await page.locator("#mode", { hasText: "Time over" }).waitFor();
    const result = JSON.parse(match.output[1]);
    assert.ok((await page.innerText("#score")).startsWith(result.games[0].goals.join(" – ")));
    await page.reload();
    await page.locator("#live-note", { hasText: result.page }).waitFor();
    await page.close();
    assert.deepEqual([await match.status(), mishaps], [0, []]);
  });
}
