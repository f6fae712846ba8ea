// Plays seeded random edits, undos, discards and saves. After each, the files, the board and `abc2 show` must agree.
// ABC2_SEEDS sets how many seeds are played.

import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { closeBrowser } from "./browser.js";
import { inStudio } from "./studio.js";

/**
 * @typedef {import("./studio.js").Studio} Studio
 * @typedef {Record<string, string>} Files
 * @typedef {<Item>(items: Item[]) => Item} Pick
 */

const STEPS = 30;
const DRAFTS = ".studio-drafts.json";
const BASE =
  "* Extends\nbuiltin\n* Rules\nOne: always => Hold is Up\nTwo: always => Pass is Up\nThree: always => Clear is Up\n";
const START = {
  "team.tactics": "* Extends\nbase\n\n* Rules\nOwn: always => Tackle is Up\n",
  "base/team.tactics": BASE,
};
const ARROWS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"];

after(closeBrowser);

/** @param {number} seed @returns {Pick} */
function picker(seed) {
  let state = seed * 7919;
  return (items) => items[Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * items.length)];
}

/** @param {Studio} studio @returns {Files} */
function onDisk({ team, read }) {
  const paths = readdirSync(team, { recursive: true, encoding: "utf8" });
  const files = paths.filter((path) => path !== DRAFTS && statSync(join(team, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, read(path)]));
}

/** The team as the next page would find it, which is the disk with the drafts on top. @param {Studio} studio */
function asEdited(studio) {
  const files = onDisk(studio);
  const drafts = existsSync(join(studio.team, DRAFTS)) ? JSON.parse(studio.read(DRAFTS)).drafts : {};
  for (const [path, { text }] of Object.entries(drafts)) {
    if (text === null) delete files[path];
    else files[path] = text;
  }
  return files;
}

/** @param {Studio} studio @param {string} selector */
const pathsOf = ({ page }, selector) =>
  page.locator(`#tree ${selector}[data-path]`).evaluateAll((rows) => rows.map((row) => row.dataset.path ?? ""));

/** @param {Studio} studio @param {Files} files */
async function checkAgreement(studio, files) {
  const { page, abc2, settled } = studio;
  const copy = join(studio.team, "../copy");
  rmSync(copy, { recursive: true, force: true });
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(copy, path)), { recursive: true });
    writeFileSync(join(copy, path), text);
  }
  const [shown, disk] = [abc2("show", "copy"), onDisk(studio)];
  assert.equal(await page.innerText("#health"), "No errors");
  const unsaved = Object.keys({ ...files, ...disk }).filter((path) => files[path] !== disk[path]).length;
  assert.match(await page.innerText("#save"), unsaved ? new RegExp(`^Save ${unsaved} `) : /^Saved$/);
  const own = Object.keys(files).filter((path) => !path.startsWith("base/"));
  assert.deepEqual((await pathsOf(studio, ".own")).sort(), own.sort());
  const open = await page.innerText("#file-name");
  if (open in files) assert.equal(await studio.edited(), files[open]);

  /** The files that `show` has in force. @param {string} folder */
  const inForce = (folder) => [...new Set(shown.match(new RegExp(`(builtin/)?${folder}/\\S+$`, "gm")))].sort();
  const offered = (/** @type {string} */ id) =>
    page
      .locator(`#${id} option`)
      .evaluateAll((options) => options.map((option) => option.getAttribute("value")).sort());
  assert.deepEqual(await offered("routine-file"), inForce("set-pieces"));
  assert.deepEqual(await offered("formation-file"), inForce("formations"));
  assert.equal(inForce("formations").length, 6);
  assert.ok(inForce("set-pieces").some((path) => /corner|renamed/.test(path.replace("their-corner", ""))));

  await page.click("#formation-tab");
  await settled();
  const path = await page.inputValue("#formation-file");
  const file = path in files ? join(copy, path) : join(import.meta.dirname, "../..", path.replace("builtin/", ""));
  const titles = await page
    .locator("#handles button")
    .evaluateAll((all) => all.map((each) => each.getAttribute("title") ?? ""));
  const [[x, y], ...homes] = titles
    .sort((one, other) => (parseInt(one.slice(7)) || 0) - (parseInt(other.slice(7)) || 0))
    .map((title) => title.split(" at ")[1].split(", ").map(Number));
  assert.ok(readFileSync(file, "utf8").includes("Delaunay"));
  const { positions } = JSON.parse(abc2("eval", file, `x=${x}`, `y=${y}`, "--json"));
  assert.equal(homes.length, 10);
  homes.forEach((home, index) =>
    assert.ok(Math.hypot(home[0] - positions[index + 1][0], home[1] - positions[index + 1][1]) < 0.08),
  );
}

/** Each makes at most one step of the history. @param {Studio} studio @param {Pick} pick */
function editsIn(studio, pick) {
  const { page, open, answer, settled } = studio;
  /** @param {string} selector Of files. @param {string} id Of a button. @param {string} verb */
  const onFile = async (selector, id, verb) => {
    const path = pick((await pathsOf(studio, selector)).filter((path) => id === "discard" || path.includes("/")));
    if (!path) return;
    await open(path);
    await page.click(`#${id}`);
    if (id === "rename") await page.fill("#question input", `renamed-${pick([...Array(1000).keys()])}`);
    await answer(verb);
  };
  /** @param {string} path @param {string | RegExp} hasText @param {(() => Promise<unknown>)} change */
  const inLine = async (path, hasText, change) => {
    if (!(await pathsOf(studio, "")).includes(path)) return;
    await open(path);
    await page
      .locator(".cm-line", { hasText })
      .first()
      .click({ position: { x: 8, y: 8 } });
    await page.keyboard.press("End");
    await change();
  };
  let written = 0;
  const inherited = () => `${pick(["One", "Two", "Three"])}:`;
  return {
    movePlayer: () => page.press(`[data-key="home-${pick([2, 6, 9])}"]`, pick(ARROWS)),
    moveBall: () => page.press('[data-key="formation-ball"]', `Shift+${pick(ARROWS)}`),
    sample: () => page.click("#sampling"),
    async moveRole() {
      await page.click("#routine-tab");
      await settled();
      await page.press('[data-key="place-2-0"]', pick(ARROWS));
    },
    write: () =>
      inLine("team.tactics", /^Own:/, () => page.keyboard.insertText(`\nif Ball_X > ${++written} => Mark is Up`)),
    replace: () => inLine("base/team.tactics", inherited(), () => page.keyboard.insertText(" & Mark is Down")),
    remove: () => inLine("base/team.tactics", inherited(), () => page.keyboard.press("Control+/")),
    discard: () => onFile(".draft", "discard", "Discard"),
    rename: () => onFile(".own", "rename", "Rename"),
    delete: () => onFile(".own", "delete", "Delete"),
  };
}

for (let seed = 1; seed <= Number(process.env.ABC2_SEEDS ?? 2); seed++) {
  inStudio(`after random edits the files, the board and show agree, seed ${seed}`, START, async (studio) => {
    const { page, settled } = studio;
    const [pick, story] = [picker(seed), /** @type {string[]} */ ([])];
    const edits = Object.entries(editsIn(studio, pick));
    /** The team after each step of the history. */
    let [states, at] = [[asEdited(studio)], 0];
    await studio.sees("#health", "No errors");
    await checkAgreement(studio, states[0]);
    for (let step = 0; step < STEPS; step++) {
      const [kind, disk] = [
        pick(["edit", "edit", "edit", "edit", "edit", "undo", "undo", "redo", "save"]),
        onDisk(studio),
      ];
      const [name, edit] = pick(edits);
      story.push(kind === "edit" ? name : kind);
      if (kind === "edit") {
        await edit();
        await settled();
        const isStep =
          name === "moveBall" ||
          JSON.stringify(Object.entries(asEdited(studio)).sort()) !== JSON.stringify(Object.entries(states[at]).sort());
        if (isStep) states = [...states.slice(0, ++at), asEdited(studio)];
        // Typing that follows at once would join this step.
        await page.keyboard.press("Control+z");
        await page.keyboard.press("Control+y");
        if (!isStep && at === 0 && states.length > 1) at = 1;
      } else {
        await page.locator(`#${kind}`).dispatchEvent("click");
        at = Math.max(0, Math.min(states.length - 1, at + ({ undo: -1, redo: 1 }[kind] ?? 0)));
      }
      await settled();
      try {
        assert.deepEqual(asEdited(studio), states[at]);
        assert.deepEqual(onDisk(studio), kind === "save" ? states[at] : disk);
        await checkAgreement(studio, states[at]);
      } catch (cause) {
        throw new Error(`after ${story.join(", ")}`, { cause });
      }
    }
  });
}
