// The list of files, by kind. It is one tab stop, within which the arrow keys move.

import { byId, make } from "../../viewer/page/dom.js";
import { discard } from "./file-actions.js";
import { askForName, button } from "./notices.js";
import { fileName, kindOf, scoutingOf, stemOf } from "./team.js";

/**
 * @typedef {import("./team.js").Team} Team
 * @typedef {{noun: string, folder: string, extension: string, text: string}} Template
 */

/** @type {Template} */
const ROUTINE = {
  noun: "set piece",
  folder: "set-pieces",
  extension: "routine",
  text: `* Places are written for the ball on our right, at +y, and are mirrored for the left.

* When
our corner
worth 0.2

* Roles
Short by_ball -4 -5
Runner at 38 2 then at 46 4 after 2

* Steps
Taker to Short or Runner
`,
};
/** @type {Template} */
const DRILL = {
  noun: "drill",
  folder: "drills",
  extension: "drill",
  text: `* Situation
mirror yes

* Ball
at 25 8

* Our players
10 by_ball -0.7 0
11 at 32 -6

* Their players
1
2 at 36 -3
3 at 33 7

* Endings
cycles 80
ball_lost
success goal
`,
};
/** @type {{kind: import("./team.js").Kind, title: string, isOpen?: boolean, template?: Template}[]} */
const GROUPS = [
  { kind: "rules", title: "Rules", isOpen: true },
  { kind: "formation", title: "Formations", isOpen: true },
  { kind: "routine", title: "Set pieces", template: ROUTINE },
  { kind: "drill", title: "Drills", template: DRILL },
  { kind: "role", title: "Roles" },
];

/** @param {Team} team @param {import("./editor.js").Editor} editor @param {Template} template */
async function create(team, editor, { noun, folder, extension, text }) {
  const name = await askForName(`A new ${noun}`, `my-${extension}`, "Create");
  if (!name) return;
  const path = team.freePath(folder, name, extension);
  team.edit(`create ${path}`, { [path]: text }, { path });
  editor.open(path);
}

/** @param {HTMLElement} tree @param {KeyboardEvent} event */
function moveFocus(tree, event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops = [...tree.querySelectorAll("summary, details[open] button")];
  const next = step && stops[stops.findIndex((stop) => stop === event.target) + step];
  if (step) event.preventDefault();
  if (next instanceof HTMLElement) next.focus();
}

/** @param {Team} team @param {import("./editor.js").Editor} editor */
export function setUpTree(team, editor) {
  const tree = byId("tree", HTMLElement);
  /** @type {(typeof GROUPS[number] & {scouting?: number})[]} */
  const scoutings = team.listing.scoutings.map(({ name }, scouting) => ({ kind: "drill", title: name, scouting }));
  const groups = /** @type {typeof scoutings} */ ([...GROUPS, ...scoutings]).map((group) => {
    const list = make("div", "");
    const details = make("details", "", Object.assign(make("summary", "", group.title), { tabIndex: -1 }), list);
    tree.append(Object.assign(details, { open: group.isOpen ?? false }));
    return { ...group, list, details };
  });
  /** @param {import("./team.js").Entry} entry */
  const row = ({ path, home }) => {
    const hasError = team.problems.some(({ file, isWarning }) => file === path && !isWarning);
    const className = `${home}${team.isDraft(path) ? " draft" : ""}${hasError ? " error" : ""}`;
    const made = button(className, () => editor.open(path), path.includes("/") ? stemOf(path) : fileName(path));
    const title = path + (home === "inherited" ? " (inherited)" : team.isDraft(path) ? " (not saved)" : "");
    made.dataset.path = path;
    return Object.assign(made, { title, tabIndex: -1, ariaCurrent: path === editor.path ? "true" : null });
  };
  /** @param {string} path */
  const deletedRow = (path) =>
    Object.assign(
      button("deleted draft", () => discard(team, path), stemOf(path)),
      {
        title: `${path} (deleted at the next save)`,
        tabIndex: -1,
      },
    );
  const show = () => {
    const deleted = Object.keys(team.drafts).filter((path) => !team.files.has(path));
    const focused = tree.querySelector("button:focus")?.getAttribute("data-path");
    for (const { kind, list, template, scouting = null } of groups) {
      const adding = template ? [button("add", () => create(team, editor, template), `+ New ${template.noun}`)] : [];
      const openReport = () => void open(`scouting/${scouting}/index.html`, "_blank", "noopener");
      if (scouting !== null) adding.push(button("add report", openReport, "Open the report"));
      adding.forEach((each) => (each.tabIndex = -1));
      list.replaceChildren(
        ...adding,
        ...team
          .filesOf(kind)
          .filter(({ path }) => scoutingOf(path) === scouting)
          .map(row),
        ...deleted.filter((path) => kindOf(path) === kind && scouting === null).map(deletedRow),
      );
    }
    if (focused) [...tree.querySelectorAll("button")].find(({ dataset }) => dataset.path === focused)?.focus();
  };
  const first = tree.querySelector("summary");
  if (first) first.tabIndex = 0;
  tree.onkeydown = (event) => moveFocus(tree, event);
  team.on("check", show);
  editor.addEventListener("open", () => {
    show();
    for (const { details } of groups) details.open ||= details.querySelector("[aria-current]") !== null;
  });
}
