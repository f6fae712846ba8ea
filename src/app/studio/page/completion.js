// Offers the names that can come next.

import { autocompletion } from "../vendor/codemirror.js";
import { headingsOf, keywordsOf, sectionAt, statementAt } from "./syntax.js";
import { keyOf } from "./words.js";

/**
 * @typedef {import("./words.js").Words} Words
 * @typedef {{label: string, type: string, detail?: string, info?: string, isDetail?: boolean}} Option
 */

/** @param {string} type @param {string[]} names @returns {Option[]} */
const plain = (type, names) => names.map((label) => ({ label, type }));

/** @param {Words} words @param {string[]} kinds @returns {Option[]} */
function named(words, ...kinds) {
  return words.all
    .filter(({ kind }) => kinds.includes(kind))
    .flatMap(({ kind, names, unit, meaning, isMain }) =>
      names.map((label) => ({
        label,
        type: kind,
        isDetail: kind === "parameter" && !isMain,
        detail: kind === "input" ? unit : kind,
        info: meaning || undefined,
      })),
    );
}

const ORDERS = [
  "Run to",
  "Pass to",
  "Press",
  "Foul",
  "Never foul",
  "Enter",
  "Leave",
  "Call",
  "Substitute",
  "Role",
  "Line",
];
const FILTERS = [
  "within",
  "beyond",
  "ahead of",
  "behind",
  "left of",
  "right of",
  "outside of",
  "inside of",
  "in",
  "except",
  "where",
];

/** All that a test or a term can start with. @param {Words} words */
const values = (words) => [
  ...named(words, "input", "place", "group", "function"),
  ...plain("keyword", ["we", "they", "our", "their", "cycles since", "Phase"]),
];

/** What a phrase that is under way calls for, if it calls for one kind of word. @param {Words} words @param {string} before */
function inPhrase(words, before) {
  if (/\b(we|they)\s+$/i.test(before)) return plain("keyword", words.events);
  if (/\b(enter|leave|call( off)?)\s+$/i.test(before)) return plain("label", words.team.contents.phases);
  if (/\b(in|except)\s+$/i.test(before)) return [...plain("label", words.zones), ...named(words, "group", "place")];
  if (/(\b(to|of|from|behind|by|where|when|since|until|while|press)\s|[-+*/]\s)\s*$/i.test(before))
    return values(words);
  const last = /([\w.]+)\s+$/.exec(before)?.[1] ?? "";
  return words.find(last)?.kind === "group" ? plain("keyword", [...FILTERS, "by", "to"]) : null;
}

/** @param {Words} words @param {string} before The statement, up to the word that is being typed. @param {boolean} isRule */
function inStatement(words, before, isRule) {
  const tested = /([\w.]+)\s+is\s+(?:not\s+)?((?:[\w-]+\s*(?:,|\sor\s)\s*)*)$/i.exec(before);
  const labels = tested ? plain("label", words.labelNames(tested[1])) : [];
  const isConclusion = /=>|⇒|\bthen\b/i.test(before);
  if (tested && !tested[2])
    return words.find(tested[1])?.kind === "place" ? [...labels, ...plain("keyword", FILTERS)] : labels;
  if (/(^|:)\s*$/.test(before))
    return isRule ? plain("keyword", ["if", "always"]) : [...plain("keyword", ["when"]), ...values(words)];
  if (!/(&|\(|,|[<>=⇒]|\b(if|and|or|not|then))\s*$/i.test(before)) {
    return inPhrase(words, before) ?? plain("keyword", isConclusion ? ["is", "up", "down", "weight"] : ["is", "or"]);
  }
  if (!isConclusion || /\([^)]*$/.test(before)) return [...labels, ...values(words)];
  return [...named(words, "skill", "parameter"), ...plain("parameter", ["Formation"]), ...plain("keyword", ORDERS)];
}

/** The parameters that a coach seldom needs come when they are asked for, or when no other word fits. @param {Option[]} options @param {string} typed */
function withoutDetails(options, typed) {
  const main = options.filter(({ isDetail }) => !isDetail);
  return main.some(({ label }) => keyOf(label).startsWith(keyOf(typed))) ? main : options;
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
        const isStatement = isRule || section === "expect" || (section === "terms" && line.includes("="));
        const all = isStatement
          ? inStatement(words, isRule ? before : line.slice(0, line.length - typed.length), isRule)
          : inSection(words, section, kind);
        const options = isAsked ? all : withoutDetails(all, typed);
        // With the word complete, Enter should start a new line.
        return !isAsked && all.some(({ label }) => keyOf(label) === keyOf(typed)) ? null : { from, options };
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
