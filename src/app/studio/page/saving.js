// Saves every changed file, and asks what to do about one that has changed on disk meanwhile.

import { byId, make } from "../../viewer/page/dom.js";
import { call, coalesced } from "./api.js";
import { ask, counted, tell } from "./notices.js";
import { isDraft } from "./team.js";

/** @typedef {import("./team.js").Team} Team */

const ANSWERS = { cancel: "Cancel", theirs: "Take the one on disk", mine: "Overwrite it with mine" };

/** The lines of `text` that `other` lacks. @param {string} title @param {string} text @param {string} other */
function onlyIn(title, text, other) {
  const known = new Set(other.split("\n"));
  const lines = text.split("\n").filter((line) => !known.has(line));
  return lines.length ? [make("h3", "", title), make("pre", "", lines.join("\n"))] : [];
}

/** @param {Team} team @param {import("./api.js").StoredFile} file @returns {Promise<boolean>} Whether to go on. */
async function resolve(team, file) {
  const mine = team.subject(file.path).text;
  const body = [
    make("p", "", "Something else has changed it since you began to edit it. Nothing has been saved."),
    ...onlyIn("Only on disk", file.text, mine),
    ...onlyIn("Only in yours", mine, file.text),
  ];
  const title = `${file.path} has ${file.version ? "changed on disk" : "been deleted"}`;
  const answer = await ask(title, body, Object.values(ANSWERS));
  if (answer !== ANSWERS.mine && answer !== ANSWERS.theirs) return false;
  team.settle(file, answer === ANSWERS.mine);
  return true;
}

/** @param {Team} team @returns {Promise<void>} */
async function save(team) {
  const files = [...team.files.values()].filter(isDraft).map(({ path, text, version }) => ({ path, text, version }));
  if (!files.length) return;
  const { saved, conflicts } = await call("save", { files });
  for (const file of conflicts) if (!(await resolve(team, file))) return;
  if (conflicts.length) return save(team);
  const warning = team.canPlay ? "" : " The team cannot play until its errors are mended.";
  for (const file of saved) team.settle(file, true);
  tell(`Saved ${saved.map(({ path }) => path).join(", ")}.${warning}`);
}

/** @param {Team} team */
export function setUpSaving(team) {
  const button = byId("save", HTMLButtonElement);
  button.onclick = coalesced(() => team.inTurn(() => save(team)));
  team.on("edit", () => {
    const count = Object.keys(team.drafts).length;
    button.textContent = count ? `Save ${counted(count, "file")}` : "Saved";
    button.ariaDisabled = `${!count}`;
  });
  button.ariaDisabled = "true";
  addEventListener("beforeunload", (event) => Object.keys(team.drafts).length && event.preventDefault());
  addEventListener("focus", () => team.reload());
}
