// How two texts differ line by line, and which lines of a team's files name another file.

import { make } from "../../viewer/page/dom.js";
import { diffArrays } from "../vendor/codemirror.js";
import { headingIn } from "./syntax.js";
import { fileName, kindOf, stemOf } from "./team.js";
import { keyOf } from "./words.js";

/** @typedef {{sign: " " | "-" | "+", text: string}} Line In both texts, only in the old, or only in the new. */

/** Texts that differ in more lines count as wholly different, which bounds the time that it takes. */
const MOST_CHANGES = 2000;
const CONTEXT_LINES = 1;

/** @param {string | null} old Nothing for no file. @param {string | null} text @returns {Line[]} */
export function compareLines(old, text) {
  const [before, after] = [old, text].map((each) => each?.split("\n") ?? []);
  const runs = diffArrays(before, after, { maxEditLength: MOST_CHANGES }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ];
  return runs.flatMap(({ value, added, removed }) =>
    value.map((text) => /** @type {Line} */ ({ sign: added ? "+" : removed ? "-" : " ", text })),
  );
}

/** The lines that differ, in their order, between their neighbours. @param {string | null} old @param {string | null} text */
export function differenceView(old, text) {
  const lines = compareLines(old, text);
  const isShown = lines.map((_, index) =>
    lines.slice(Math.max(index - CONTEXT_LINES, 0), index + CONTEXT_LINES + 1).some(({ sign }) => sign !== " "),
  );
  const rows = lines.flatMap(({ sign, text }, index) => {
    if (!isShown[index]) return isShown[index - 1] ? [make("span", "", "⋮\n")] : [];
    return [make(/** @type {const} */ ({ " ": "span", "-": "del", "+": "ins" })[sign], "", `${sign} ${text}\n`)];
  });
  return make("pre", "difference", ...rows);
}

/** The word of a line that names a file, if one does. A set piece goes by its bare name. @param {string} line @param {string} path */
export function wordFor(line, path) {
  const words = /^\s*\*/.test(line) ? [] : (line.replace(/#.*/, "").match(/[^\s,:"]+/g) ?? []);
  if (kindOf(path) === "routine" && words.length === 1 && keyOf(words[0]) === keyOf(stemOf(path))) return words[0];
  return words.find((word) => fileName(word).toLowerCase() === fileName(path).toLowerCase());
}

/**
 * `text` with the lines that name any of `paths` as they are in `old`. A heading goes with the last line under it.
 * @param {string} old @param {string} text @param {string[]} paths @param {import("./team.js").Kind} kind
 */
export function withMentionsOf(old, text, paths, kind) {
  const lines = compareLines(old, text);
  const isTurned = lines.map(({ sign, text }) => sign !== " " && paths.some((path) => wordFor(text, path)));
  const isKept = lines.map(({ sign }, index) => (sign !== "-") !== isTurned[index]);
  const starts = lines.flatMap(({ text }, index) => (headingIn(text, kind) ? [index] : []));
  starts.forEach((start, section) => {
    const end = starts[section + 1] ?? lines.length;
    if (lines[start].sign === " " || !isTurned.slice(start, end).includes(true)) return;
    isKept[start] = lines.slice(start + 1, end).some(({ text }, offset) => text.trim() && isKept[start + 1 + offset]);
    // So does the blank line that sets the section off, on whichever side the comparison has found it.
    const gap = [start - 1, end - 1].find((index) => lines[index]?.sign === lines[start].sign && !lines[index].text);
    if (gap !== undefined) isKept[gap] = isKept[start];
  });
  return lines.flatMap(({ text }, index) => (isKept[index] ? [text] : [])).join("\n");
}

/**
 * Without the lines that name a file, nor a heading that had nothing else under it.
 * @param {string} text @param {string} path @param {import("./team.js").Kind} kind
 */
export function withoutMentions(text, path, kind) {
  const lines = text.split("\n");
  for (let index; (index = lines.findLastIndex((line) => wordFor(line, path))) >= 0;) {
    const next = lines.slice(index + 1).find((line) => line.trim());
    const isAlone = headingIn(lines[index - 1] ?? "", kind) && (next === undefined || headingIn(next, kind));
    const above = isAlone ? 1 + Number(lines[index - 2] === "") : 0;
    lines.splice(index - above, above + 1);
  }
  return lines.join("\n");
}
