// What the editor shows beside the text: `check`'s findings, and what each rule did in the last trial.

import { make } from "../../viewer/page/dom.js";
import { Decoration, EditorView, StateEffect, StateField, WidgetType, setDiagnostics } from "../vendor/codemirror.js";
import { statementAt } from "./syntax.js";

/**
 * @typedef {import("./api.js").RuleUse} RuleUse
 * @typedef {import("./syntax.js").Text} Text
 */

class UsageBadge extends WidgetType {
  /** @param {RuleUse} use */
  constructor(use) {
    super();
    this.use = use;
  }

  /** @param {UsageBadge} other */
  eq(other) {
    return other.use === this.use;
  }

  toDOM() {
    const { fired, changed } = this.use;
    const text = fired
      ? `fired ${fired.toLocaleString("en")} · changed ${changed.toLocaleString("en")}`
      : "never fired";
    const title = "Decisions in the last trial's replays in which it fired, and which would have differed without it";
    return Object.assign(make("span", `usage${changed ? " mattered" : ""}`, text), { title });
  }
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
    return [Decoration.widget({ widget: new UsageBadge(use), side: 1 }).range(end)];
  });
  view.dispatch({ effects: setBadges.of(Decoration.set(badges, true)) });
}
