// Just enough of the files' layout to colour them and to tell what the cursor is in. The server does all real parsing.

import { HighlightStyle, StreamLanguage, syntaxHighlighting, tags } from "../vendor/codemirror.js";
import { NAME, keyOf } from "./words.js";

/**
 * @typedef {import("./team.js").Kind} Kind
 * @typedef {import("../vendor/codemirror.js").EditorState["doc"]} Text
 */

const SHARED_HEADINGS = ["Include", "Format version", "End_of_File"];
/** @type {Record<Kind, string>} */
const HEADINGS = {
  rules: "Extends,Terms,Rules,Expect,Remove,Replace,Parameters,Formations,Skills,Roles,Inputs,Outputs",
  role: "Initial parameters,Skills,Initial Skill,Skills of team-mates,Heuristic definition,Number,Parameters,Formations",
  routine: "When,Roles,Steps,Give up",
  drill: "Situation,Ball,Our players,Their players,Terms,Endings,Expectations,Server options",
  formation: "",
};
/** @type {Record<Kind, string>} */
const KEYWORDS = {
  rules:
    "if always is not and or then above below up down when we they our their cycles since until while to of by in within beyond behind except where weight at run press foul never enter leave call substitute",
  role: "",
  routine:
    "our their kick_off kick_in corner goal_kick free_kick ball in worth if is not or at by_ball by_line for then before after marks must pass to shoots open_play wait pass_chance shot_chance below",
  drill:
    "mode play_on kick_off kick_in corner_kick goal_kick free_kick indirect_free_kick goalie_catch penalty us them our their score time wait mirror lost_messages at by_ball scatter velocity facing stamina unaware rest cycles success ball in or plays least most runs",
  formation: "",
};
const NAME_HERE = new RegExp(`^${NAME.source}`, "u");
const STATEMENT_START = /^\s*(\{\s*\S|[\w, ]+:|\w+\s*=[^=>]|if\b|when\b|always\b)/i;
const NOT_IN_STATEMENT = /^\s*([*#]|[{}]?\s*$)/;

/** @param {Kind} kind */
export const headingsOf = (kind) => (HEADINGS[kind] ? [...HEADINGS[kind].split(","), ...SHARED_HEADINGS] : []);

/** @param {Kind} kind */
export const keywordsOf = (kind) => KEYWORDS[kind].split(" ").filter(Boolean);

/** The key of the heading that a line is, if it is one. @param {string} line @param {Kind} kind */
export function headingIn(line, kind) {
  const key = /^\s*\*/.test(line) ? keyOf(line.replace(/#.*|[*:]/g, "")) : "";
  return headingsOf(kind).some((heading) => keyOf(heading) === key) ? key : "";
}

/** The key of the heading above a place. @param {Text} text @param {number} position @param {Kind} kind */
export function sectionAt(text, position, kind) {
  for (let line = text.lineAt(position).number; line > 0; line--) {
    const heading = headingIn(text.line(line).text, kind);
    if (heading) return heading;
  }
  return "";
}

/** The rule, or block of labels, that a place is in; or else its line. @param {Text} text @param {number} position */
export function statementAt(text, position) {
  const here = text.lineAt(position);
  const isIn = (/** @type {number} */ line) =>
    line >= 1 && line <= text.lines && !NOT_IN_STATEMENT.test(text.line(line).text);
  const starts = (/** @type {number} */ line) => STATEMENT_START.test(text.line(line).text);
  let [first, last] = [here.number, here.number];
  while (isIn(first) && !starts(first)) first--;
  if (!isIn(first)) return { from: here.from, to: isIn(here.number) ? here.to : here.from };
  while (isIn(last + 1) && !starts(last + 1)) last++;
  return { from: text.line(first).from, to: text.line(last).to };
}

const STYLE = HighlightStyle.define(
  Object.entries({
    heading: tags.heading,
    comment: tags.comment,
    keyword: tags.keyword,
    operator: tags.operator,
    number: tags.number,
    input: tags.variableName,
    skill: tags.className,
    parameter: tags.propertyName,
    label: tags.atom,
    name: tags.labelName,
  }).map(([name, tag]) => ({ tag, class: `token-${name}` })),
);
/** @type {Record<string, string>} */
const TOKENS = {
  input: "variableName",
  skill: "className",
  parameter: "propertyName",
  place: "variableName",
  group: "variableName",
  function: "keyword",
};

/** @param {Kind} kind @param {import("./words.js").Words} words */
export function highlighting(kind, words) {
  const keywords = keywordsOf(kind);
  const language = StreamLanguage.define({
    startState: () => ({ expectsLabel: false }),
    languageData: { commentTokens: { line: kind === "formation" || kind === "drill" ? "#" : "*" } },
    token(stream, state) {
      if (stream.sol() && stream.match(/^\s*\*.*/)) return headingIn(stream.string, kind) ? "heading" : "comment";
      if (stream.match(/^#.*/)) return "comment";
      if (stream.eatSpace()) return null;
      const isLabel = state.expectsLabel;
      state.expectsLabel = false;
      if (stream.match(/^[-+−]?\d+(\.\d+)?%?/)) return "number";
      if (!stream.match(NAME_HERE)) return stream.next() ? "operator" : null;
      const key = keyOf(stream.current());
      state.expectsLabel = key === "is" || (isLabel && key === "not");
      if (isLabel && !["not", "above", "below"].includes(key)) return "atom";
      if (keywords.includes(key)) return "keyword";
      if (stream.match(/^\s*:/, false)) return "labelName";
      if (kind === "formation" || kind === "drill") return null;
      return (
        TOKENS[
          key === "formation" ? "parameter" : (words.find(key)?.kind ?? words.find(key.split(".")[0])?.kind ?? "")
        ] ?? null
      );
    },
  });
  return [language, syntaxHighlighting(STYLE)];
}
