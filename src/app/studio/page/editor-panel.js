// What surrounds the editor: the file's heading, the list of problems, and the shapes of the labels at the cursor.

import { byId, make } from "../../viewer/page/dom.js";
import { ask, button, counted, withCode } from "./notices.js";
import { cardsAt } from "./shapes.js";
import { isDraft, kindOf, stemOf } from "./team.js";

/**
 * @typedef {import("./editor.js").Editor} Editor
 * @typedef {import("./team.js").Team} Team
 */

const NOTES = {
  own: "",
  inherited: "Inherited: edits go to your layer.",
  scratch: "A moment from a replay. It is in no file.",
};
const INVITATION =
  "Put the cursor in a rule to see its labels as shapes. Ctrl+Space offers the names that can come next.";

/** @param {Team} team @param {import("./team.js").Entry} entry */
async function discard(team, { path, saved, version }) {
  const warning = "It has never been saved, so its text will be gone.";
  if (saved === null && (await ask(`Discard ${path}?`, [make("p", "", warning)], ["Keep it", "Discard"])) !== "Discard")
    return;
  team.settle({ path, text: saved ?? "", version }, false);
}

/** @param {Team} team @param {import("./team.js").Entry} entry */
function keep(team, { path, text }) {
  const own = team.freePath("drills", stemOf(path), "drill");
  team.edit({ [own]: text });
  team.moved(path, own);
  team.settle({ path, text: "", version: null }, false);
}

/** @param {Team} team @param {Editor} editor */
function showHeading(team, editor) {
  const entry = team.files.get(editor.path);
  if (!entry) return;
  const isScratch = entry.home === "scratch";
  byId("file-name", HTMLElement).textContent = entry.path;
  byId("file-note", HTMLElement).textContent = NOTES[entry.home];
  Object.assign(byId("file-action", HTMLElement), {
    hidden: !isScratch && !isDraft(entry),
    textContent: isScratch ? "Keep as a drill" : "Discard changes",
    onclick: () => (isScratch ? keep(team, entry) : discard(team, entry)),
  });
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

/** @param {Team} team @param {Editor} editor @param {import("./moment.js").MomentView} moment */
export function setUpEditorPanel(team, editor, moment) {
  const shapes = byId("shapes", HTMLElement);
  const showShapes = () => {
    const { doc, selection } = editor.view.state;
    shapes.hidden = ["formation", "drill"].includes(kindOf(editor.path));
    const cards = shapes.hidden
      ? []
      : cardsAt(editor.words, doc, selection.main.head, moment.inputs, shapes.clientWidth);
    shapes.replaceChildren(...(cards.length ? cards : [make("p", "note", INVITATION)]));
  };
  editor.addEventListener("open", () => showHeading(team, editor));
  team.on("edit", () => showHeading(team, editor));
  team.on("check", () => showProblems(team, editor));
  team.on("check", showShapes);
  editor.addEventListener("cursor", showShapes);
  moment.onDecision = showShapes;
}
