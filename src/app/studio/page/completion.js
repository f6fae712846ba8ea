// Offers the names that can come next.

import { autocompletion } from "../vendor/codemirror.js";
import { headingsOf, keywordsOf, sectionAt, statementAt } from "./syntax.js";
import { keyOf } from "./words.js";

/**
 * @typedef {import("./words.js").Words} Words
 * @typedef {{label: string, type: string, detail?: string, info?: string}} Option
 */

/** @param {string} type @param {string[]} names @returns {Option[]} */
const plain = (type, names) => names.map((label) => ({ label, type }));

/** @param {Words} words @param {string[]} kinds @returns {Option[]} */
function named(words, ...kinds) {
  return words.all
    .filter(({ kind }) => kinds.includes(kind))
    .flatMap(({ kind, names, unit, meaning }) =>
      names.map((label) => ({ label, type: kind, detail: kind === "input" ? unit : kind, info: meaning || undefined })),
    );
}

/** @param {Words} words @param {string} before The rule, up to the word that is being typed. */
function inRule(words, before) {
  const tested = /([\w.]+)\s+is\s+(?:not\s+)?((?:[\w-]+\s*(?:,|\sor\s)\s*)*)$/i.exec(before);
  const labels = tested ? plain("label", words.labelNames(tested[1])) : [];
  const isConclusion = /=>|⇒|\bthen\b/i.test(before);
  if (tested && !tested[2]) return labels;
  if (/(^|:)\s*$/.test(before)) return plain("keyword", ["if", "always"]);
  if (!/(&|\(|,|[<>=⇒]|\b(if|and|or|not|then))\s*$/i.test(before)) {
    return plain("keyword", isConclusion ? ["is", "up", "down"] : ["is", "or"]);
  }
  if (!isConclusion) return [...labels, ...named(words, "input")];
  return [...named(words, "skill", "parameter"), ...plain("parameter", ["Formation"])];
}

/** @param {Words} words @param {string} section @param {import("./team.js").Kind} kind */
function inSection(words, section, kind) {
  const { rules, routines, formations } = words.team.contents;
  if (section === "parameters") return named(words, "parameter");
  if (section.includes("skill")) return named(words, "skill");
  if (section === "inputs") return named(words, "input");
  if (section === "outputs") return named(words, "skill", "parameter");
  if (section === "formations") return plain("label", formations);
  if (section === "extends") return plain("keyword", ["builtin"]);
  if (section === "remove") {
    return plain("label", [...rules.flatMap(({ text }) => /^\w+(?=\s*:)/.exec(text) ?? []), ...routines]);
  }
  return [...plain("keyword", keywordsOf(kind)), ...(section === "expectations" ? named(words, "skill") : [])];
}

/** @param {import("./team.js").Kind} kind @param {Words} words */
export function completion(kind, words) {
  return autocompletion({
    icons: false,
    override: [
      ({ state: { doc }, pos: position, explicit: isAsked }) => {
        const line = doc.sliceString(doc.lineAt(position).from, position);
        const typed = /[\w.]*$/.exec(line)?.[0] ?? "";
        const from = position - typed.length;
        if (/^\s*\*\s*\w+$/.test(line) && isAsked) return { from, options: plain("keyword", headingsOf(kind)) };
        if (/^\s*\*|#/.test(line) || /^\d/.test(typed) || !(typed || isAsked || /\bis $/i.test(line))) return null;
        const section = sectionAt(doc, position, kind);
        const isRule = ["rules", "replace"].includes(section) || /^\s*if\s/i.test(line);
        const before = doc.sliceString(Math.min(statementAt(doc, position).from, from), from);
        const options = isRule ? inRule(words, before) : inSection(words, section, kind);
        // With the word complete, Enter should start a new line.
        return !isAsked && options.some(({ label }) => keyOf(label) === keyOf(typed)) ? null : { from, options };
      },
    ],
  });
}

/** Enter after a setting that is for some players starts the next for the same. @param {import("../vendor/codemirror.js").EditorView} view */
export function continueAddress(view) {
  const [{ doc, selection }, { head }] = [view.state, view.state.selection.main];
  const line = doc.lineAt(head);
  const [, address, setting] = /^([\w ,]+: ?)(.*)$/.exec(line.text) ?? [];
  const isSetting = ["parameters", "skills"].includes(sectionAt(doc, head, "rules"));
  if (!address || !isSetting || !selection.main.empty || head !== line.to) return false;
  // A second Enter takes the address away again.
  const [from, insert] = setting ? [head, `\n${address}`] : [line.from, ""];
  view.dispatch({
    changes: { from, to: head, insert },
    selection: { anchor: from + insert.length },
    scrollIntoView: true,
  });
  return true;
}
