// What the editor shows beside the text: `check`'s findings, what is not in force, and what each rule did in the last trial.

import { make } from "../../viewer/page/dom.js";
import { Decoration, EditorView, StateEffect, StateField, WidgetType, setDiagnostics } from "../vendor/codemirror.js";
import { headingIn, statementAt } from "./syntax.js";
import { kindOf } from "./team.js";

/**
 * @typedef {import("./api.js").RuleUse} RuleUse
 * @typedef {import("./syntax.js").Text} Text
 */

class Badge extends WidgetType {
  /** @param {string} className @param {string} text @param {string} title */
  constructor(className, text, title) {
    super();
    this.element = Object.assign(make("span", `usage ${className}`, text), { title });
  }

  /** @param {Badge} other */
  eq(other) {
    return other.element.isEqualNode(this.element);
  }

  toDOM() {
    return /** @type {HTMLElement} */ (this.element.cloneNode(true));
  }
}

/** @param {RuleUse} use */
function usageBadge({ fired, changed }) {
  const counts = `fired ${fired.toLocaleString("en")} · changed ${changed.toLocaleString("en")}`;
  const title = "Decisions in the last trial's replays in which it fired, and which would have differed without it";
  return new Badge(changed ? "mattered" : "", fired || changed ? counts : "never fired", title);
}

/** @type {ReturnType<typeof StateEffect.define<typeof Decoration.none>>} */
const setBadges = StateEffect.define();

export const usageBadges = StateField.define({
  create: () => Decoration.none,
  update: (badges, { changes, effects }) =>
    effects.find((effect) => effect.is(setBadges))?.value ?? badges.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** The word that a problem quotes last before its advice, or else all of its line. @param {Text} text @param {import("./api.js").Problem} problem */
function stretchOf(text, { line: number, cause }) {
  const line = text.line(Math.min(number ?? 1, text.lines));
  const quoted = cause
    .split(/;|, only /)[0]
    .split("`")
    .filter((part, index) => index % 2 && part && line.text.includes(part));
  const word = quoted.at(-1) ?? line.text.trim();
  const whole = new RegExp(`(?<!\\w)${word.replace(/[^\w\s]/g, "\\$&")}(?!\\w)`).exec(line.text);
  const from = line.from + (whole?.index ?? line.text.indexOf(word));
  return { from, to: from + word.length };
}

/** Strikes out what a layer above has replaced or removed. @param {Text} text @param {import("./team.js").Team} team @param {string} path */
function overridden(text, { contents, files }, path) {
  if (files.get(path)?.home !== "inherited") return [];
  const places = [...contents.rules.map(({ file, line }) => [file, line]), ...contents.settings];
  const inForce = new Set(places.flatMap(([file, line]) => (file === path ? [line] : [])));
  const marks = [];
  for (let number = 1, section = ""; number <= text.lines; number++) {
    const line = text.line(number);
    section = headingIn(line.text, kindOf(path)) || section;
    const isRule = ["rules", "replace"].includes(section);
    if (!/^\s*\w/.test(line.text) || !(isRule || ["parameters", "skills"].includes(section))) continue;
    const { from, to } = isRule ? statementAt(text, line.from) : line;
    if (from !== line.from || inForce.has(number)) continue;
    const name = /^\s*(\w+\s*:)/.exec(line.text)?.[1];
    const heir = isRule && name && contents.rules.find((rule) => rule.text.startsWith(name));
    const note = heir ? `replaced in ${heir.file}:${heir.line}` : isRule ? "removed" : "set elsewhere";
    marks.push(
      Decoration.mark({ class: "overridden" }).range(from, to),
      Decoration.widget({ widget: new Badge("", note, "This is not in force"), side: 1 }).range(to),
    );
  }
  return marks;
}

/** @param {EditorView} view @param {import("./team.js").Team} team @param {string} path */
export function mark(view, team, path) {
  const { state } = view;
  const diagnostics = team.problems
    .filter(({ file }) => file === path)
    .map((problem) => ({
      ...stretchOf(state.doc, problem),
      message: problem.cause,
      severity: problem.isWarning ? /** @type {const} */ ("warning") : /** @type {const} */ ("error"),
    }));
  view.dispatch(setDiagnostics(state, diagnostics));
  if (!team.canPlay) return;
  // A rule is known by its words, so its counts follow it down the file, and go once it is changed.
  const uses = new Map(team.usage.filter(({ file }) => file === path).map((use) => [use.text, use]));
  const badges = team.contents.rules.flatMap(({ file, line, text }) => {
    const use = file === path && line <= state.doc.lines && uses.get(text);
    if (!use) return [];
    const end = statementAt(state.doc, state.doc.line(line).from).to;
    return [Decoration.widget({ widget: usageBadge(use), side: 1 }).range(end)];
  });
  view.dispatch({ effects: setBadges.of(Decoration.set([...badges, ...overridden(state.doc, team, path)], true)) });
}
