// Saves every changed file, keeps what is not saved across a reload, and follows changes on disk.

import { byId, make } from "../../viewer/page/dom.js";
import { call, coalesced } from "./api.js";
import { differenceView } from "./lines.js";
import { ask, counted, tell } from "./notices.js";

/** @typedef {import("./team.js").Team} Team */

const ANSWERS = { cancel: "Cancel", theirs: "Take the one on disk", mine: "Overwrite it with mine" };

/** @param {Team} team @param {import("./api.js").StoredFile} file @returns {Promise<boolean>} Whether to go on. */
async function resolve(team, file) {
  const { path, text } = file;
  const body = [
    make("p", "", "Something else has changed it since you began to edit it. Nothing has been saved."),
    make("h3", "", "− only on disk, + only in yours"),
    differenceView(text, team.textOf(path)),
  ];
  const title = `${path} has ${text === null ? "been deleted" : "changed on disk"}`;
  const answer = await ask(title, body, Object.values(ANSWERS));
  if (answer !== ANSWERS.mine && answer !== ANSWERS.theirs) return false;
  team.settle([file]);
  if (answer === ANSWERS.theirs) team.edit(`take ${path} from disk`, { [path]: text }, { path });
  return true;
}

/** @param {Team} team @returns {Promise<void>} */
async function save(team) {
  const files = Object.keys(team.drafts).map((path) => ({ path, ...team.unsaved?.drafts[path] }));
  if (!files.length) return;
  const { saved, conflicts } = await call("save", { files });
  for (const file of conflicts) if (!(await resolve(team, file))) return;
  if (conflicts.length) return save(team);
  team.settle(saved);
  await team.check();
  const warning = team.canPlay ? "" : " The team cannot play until its errors are mended.";
  tell(`Saved ${saved.map(({ path, text }) => path + (text === null ? " (deleted)" : "")).join(", ")}.${warning}`);
}

/** The server keeps one page's drafts. It refuses this page's if another page has put its own there since. @param {Team} team */
function setUpKeeping(team) {
  let [kept, version] = [JSON.stringify(team.listing.unsaved.state), team.listing.unsaved.version];
  const isKept = () => JSON.stringify(team.unsaved) === kept;
  const keep = coalesced(async () => {
    if (isKept()) return;
    const state = team.unsaved;
    const text = JSON.stringify(state);
    ({ version } = await call("keep", { state, version }));
    kept = text;
  });
  /** @param {import("./api.js").Listing} listing */
  const otherDrafts = ({ unsaved }) => {
    const hasOwn = team.unsaved && !isKept();
    if (unsaved.version === version || (hasOwn && unsaved.state)) return;
    [kept, version] = [JSON.stringify(unsaved.state), unsaved.version];
    return hasOwn ? undefined : unsaved.state;
  };
  team.on("edit", keep);
  addEventListener("beforeunload", (event) => team.unsaved && !isKept() && event.preventDefault());
  const follow = async () => {
    // A failure to keep has been told already.
    await keep().catch(() => {});
    await team.readDisk(otherDrafts);
  };
  addEventListener(
    "focus",
    coalesced(() => team.inTurn(follow)),
  );
  void keep();
  if (team.unsaved) tell(`Your unsaved edits are back: ${Object.keys(team.unsaved.drafts).join(", ")}.`);
}

/** @param {Team} team */
export function setUpSaving(team) {
  const button = byId("save", HTMLButtonElement);
  button.onclick = () => team.inTurn(() => save(team));
  const show = () => {
    const count = Object.keys(team.drafts).length;
    button.textContent = count ? `Save ${counted(count, "file")}` : "Saved";
    button.ariaDisabled = `${!count}`;
  };
  team.on("edit", show);
  show();
  setUpKeeping(team);
}
