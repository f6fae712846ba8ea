// Opens the team and joins the page's parts.

import { byId } from "../../viewer/page/dom.js";
import { Refusal, call } from "./api.js";
import { Board } from "./board.js";
import { setUpEditorPanel } from "./editor-panel.js";
import { Editor } from "./editor.js";
import { FormationView } from "./formation.js";
import { setUpKeys } from "./keys.js";
import { setUpNames } from "./names.js";
import { MomentView } from "./moment.js";
import { messageOf, tell } from "./notices.js";
import { RoutineView } from "./routine.js";
import { setUpSaving } from "./saving.js";
import { Tabs } from "./tabs.js";
import { SCRATCH_FOLDER, Team, kindOf } from "./team.js";
import { ReplayDialog } from "./replay-dialog.js";
import { setUpTree } from "./tree.js";
import { Comparison } from "./comparison.js";
import { offerToStart } from "./welcome.js";
import { Words } from "./words.js";

/** @param {Team} team @param {Editor} editor */
function setUpSide(team, editor) {
  const board = new Board();
  const moment = new MomentView(team, board, editor);
  /** @type {Record<string, import("./view.js").View | undefined>} */
  const views = {
    moment,
    formation: new FormationView(team, board),
    routine: new RoutineView(team, board),
    trial: undefined,
  };
  const replays = new ReplayDialog((name, text, player) => {
    const path = team.freePath(SCRATCH_FOLDER, name, "drill");
    team.edit(`take ${name} from a replay`, { [path]: text }, { path });
    void moment.choose(path, player);
    tabs.show("moment").focus();
  });
  const comparison = new Comparison(team, moment, replays);
  const tabs = new Tabs(Object.keys(views), (name) => {
    board.show(views[name] ?? null);
    comparison.update();
    return views[name]?.refresh();
  });
  editor.addEventListener("open", () => {
    const [name, view] = Object.entries(views).find(([, view]) => view?.kind === kindOf(editor.path)) ?? [];
    void view?.choose(editor.path);
    if (name) tabs.show(name);
  });
  byId("ask", HTMLElement).onclick = () => {
    tabs.show("trial");
    return comparison.play();
  };
  for (const [name, view] of Object.entries(views)) if (view) view.reveal = () => tabs.show(name);
  tabs.show("moment");
  return moment;
}

addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof Refusal) event.preventDefault();
  tell(messageOf(event.reason), "fault");
});

const [vocabulary, found] = await Promise.all([call("words"), call("team")]);
byId("status", HTMLElement).hidden = true;
const team = new Team(found.isTeam ? found : await offerToStart(found));
document.title = `${team.listing.name} · abc2 studio`;
Object.assign(byId("team-name", HTMLElement), { textContent: team.listing.name, title: team.listing.folder });
byId("studio", HTMLElement).hidden = false;

const words = new Words(vocabulary, team);
const editor = new Editor(team, words);
setUpTree(team, editor);
setUpEditorPanel(team, editor, setUpSide(team, editor));
setUpKeys(team);
setUpNames(words);
setUpSaving(team);
editor.openFirst();
editor.open(editor.path, Infinity);
