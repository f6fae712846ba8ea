// What surrounds the editor: the file's heading, the list of problems, and the shapes of the labels at the cursor.

import { byId, make } from "../../viewer/page/dom.js";
import { discard, keepAsDrill, remove, rename } from "./file-actions.js";
import { button, counted, withCode } from "./notices.js";
import { cardsAt } from "./shapes.js";
import { sectionAt } from "./syntax.js";
import { kindOf } from "./team.js";

/**
 * @typedef {import("./editor.js").Editor} Editor
 * @typedef {import("./team.js").Team} Team
 */

const NOTES = {
  own: "",
  inherited: "Inherited: edits go to your layer.",
  scratch: "A moment from a replay. It is not part of the team.",
};
const INVITATION =
  "Put the cursor in a rule to see its labels as shapes. As you type, the names that can come next are offered.";

/** @param {Team} team @param {Editor} editor */
function showHeading(team, editor) {
  const entry = team.files.get(editor.path);
  if (!entry) return;
  const { path, home } = entry;
  byId("file-name", HTMLElement).textContent = path;
  byId("file-note", HTMLElement).textContent = NOTES[home];
  const isMovable = home === "own" && path !== "team.tactics";
  /** @type {[string, boolean, (team: Team, path: string) => unknown][]} */
  const actions = [
    ["keep", home === "scratch", keepAsDrill],
    ["discard", team.isDraft(path), discard],
    ["rename", isMovable, rename],
    ["delete", isMovable || home === "scratch", remove],
  ];
  for (const [id, isOffered, act] of actions) {
    Object.assign(byId(id, HTMLElement), { hidden: !isOffered, onclick: () => act(team, path) });
  }
}

/** @param {Team} team @param {Editor} editor */
function showProblems({ problems }, editor) {
  const rows = problems.map(({ file, line, cause, isWarning }) => {
    const parts = [make("span", "place", line ? `${file}:${line}` : file), make("span", "", ...withCode(cause))];
    return make(
      "li",
      "",
      button(isWarning ? "warning" : "error", () => editor.open(file, line ?? 1), ...parts),
    );
  });
  byId("problems", HTMLElement).replaceChildren(...rows);
  const warnings = problems.filter(({ isWarning }) => isWarning).length;
  const errors = problems.length - warnings;
  const text =
    (errors ? counted(errors, "error") : "No errors") + (warnings ? `, ${counted(warnings, "warning")}` : "");
  const health = byId("health", HTMLElement);
  health.className = errors ? "error" : warnings ? "warning" : "";
  if (health.textContent !== text) health.textContent = text;
}

/** The parameters to try first, or else all. A click writes one at the cursor. @param {Editor} editor @param {boolean} isWhole */
function parameterList(editor, isWhole) {
  const parameters = editor.words.all.filter(({ kind, isMain }) => kind === "parameter" && (isWhole || isMain));
  const write = (/** @type {string} */ name) => {
    editor.view.dispatch(editor.view.state.replaceSelection(`${name} `));
    editor.view.focus();
  };
  const buttons = parameters.map(({ names: [name], meaning }) =>
    Object.assign(
      button("toggle", () => write(name), name),
      { title: meaning },
    ),
  );
  const list = make("div", "parameters", ...buttons);
  if (!isWhole) list.append(button("", () => list.replaceWith(parameterList(editor, true)), "Show all"));
  return list;
}

/** @param {Team} team @param {Editor} editor @param {import("./moment.js").MomentView} moment */
export function setUpEditorPanel(team, editor, moment) {
  const shapes = byId("shapes", HTMLElement);
  const showShapes = () => {
    const { doc, selection } = editor.view.state;
    shapes.hidden = ["formation", "drill"].includes(kindOf(editor.path));
    const cards = shapes.hidden
      ? []
      : cardsAt(editor.words, doc, selection.main.head, moment.inputs, shapes.clientWidth);
    const { head } = selection.main;
    const wantsParameter =
      sectionAt(doc, head, kindOf(editor.path)) === "parameters" && /^([\w ,]+:)?\s*$/.test(doc.lineAt(head).text);
    if (wantsParameter) shapes.replaceChildren(parameterList(editor, false));
    else shapes.replaceChildren(...(cards.length ? cards : [make("p", "note", INVITATION)]));
  };
  editor.addEventListener("open", () => showHeading(team, editor));
  team.on("edit", () => showHeading(team, editor));
  team.on("check", () => showProblems(team, editor));
  team.on("check", showShapes);
  editor.addEventListener("cursor", showShapes);
  moment.onDecision = showShapes;
}
