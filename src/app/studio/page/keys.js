// The keys that work anywhere on the page, and the list of all.

import { byId, make } from "../../viewer/page/dom.js";
import { ask, tell } from "./notices.js";

const KEYS = [
  ["Ctrl S", "Save every changed file"],
  ["Ctrl Enter", "Did it help? In a replay: what would it do here?"],
  ["F6", "Go to the files, the editor or the tabs, in turn"],
  ["Ctrl Space", "Offer the names that can come next; Tab or Enter takes one"],
  ["F8", "Go to the next error in this file"],
  ["Ctrl /", "Turn lines into comments, or back"],
  ["Ctrl F", "Find and replace"],
  ["Ctrl Z", "Undo; with Shift, redo"],
  ["Tab", "On the board, go to the next player; Enter selects it"],
  ["← ↑ ↓ →", "Move it by half a metre; by 5 m with Shift"],
  ["Esc", "Close a replay"],
];

const IS_MAC = /Mac|iP/.test(navigator.platform);

/** As this machine's keyboard has them. A Mac keeps Ctrl+Space for itself. @param {string} text */
const ownKeys = (text) => (IS_MAC ? text.replace("Ctrl Space", "⌥ I").replace(/Ctrl/g, "⌘") : text);

function showKeys() {
  const rows = KEYS.flatMap(([keys, help]) => [
    make(
      "dt",
      "",
      ...ownKeys(keys)
        .split(" ")
        .map((key) => make("kbd", "", key)),
    ),
    make("dd", "", help),
  ]);
  return ask("Keys", [Object.assign(make("dl", "", ...rows), { id: "key-list" })], ["Close"]);
}

function focusNextRegion() {
  const regions = [
    ["#tree", "#tree summary"],
    ["main", ".cm-content"],
    ["#side", "[aria-selected=true]"],
  ];
  const here = regions.findIndex(([region]) => document.activeElement?.closest(region));
  const next = document.querySelector(regions[(here + 1) % regions.length][1]);
  if (next instanceof HTMLElement) next.focus();
}

/** @param {import("./team.js").Team} team */
function setUpHistory(team) {
  const { history } = team;
  for (const isUndo of [true, false]) {
    const [verb, button] = [isUndo ? "Undo" : "Redo", byId(isUndo ? "undo" : "redo", HTMLElement)];
    button.onclick = () =>
      team.inTurn(() => {
        const step = history.turn(isUndo);
        tell(step ? `${verb}ne: ${step.label}.` : `There is nothing to ${verb.toLowerCase()}.`);
      });
    const show = () => {
      const step = (isUndo ? history.done : history.undone).at(-1);
      const keys = ownKeys(isUndo ? "Ctrl+Z" : "Ctrl+Shift+Z");
      Object.assign(button, { ariaDisabled: `${!step}`, title: `${verb}${step ? `: ${step.label}` : ""} (${keys})` });
    };
    history.addEventListener("change", show);
    show();
  }
}

/** @param {import("./team.js").Team} team */
export function setUpKeys(team) {
  byId("help", HTMLElement).onclick = showKeys;
  for (const button of document.querySelectorAll("button")) button.title &&= ownKeys(button.title);
  setUpHistory(team);
  /** @param {KeyboardEvent} event */
  const actionFor = ({ key, code, ctrlKey, metaKey, shiftKey, altKey, target }) => {
    if (altKey || (!ctrlKey && !metaKey)) return key === "F6" ? focusNextRegion : null;
    // Caps Lock changes nothing, and a keyboard without Latin letters goes by the key's place.
    const name = (/^[ -~]+$/.test(key) ? key : code.replace("Key", "")).toLowerCase();
    // A field for a word or a number has an undo of its own.
    const isInField = target instanceof HTMLInputElement && ["text", "number"].includes(target.type);
    const id = { s: "save", enter: "ask", ...(isInField ? {} : { z: shiftKey ? "redo" : "undo", y: "redo" }) }[name];
    return id ? () => byId(id, HTMLElement).click() : null;
  };
  // Before the editor, which has its own use for Ctrl+Enter.
  const hear = (/** @type {KeyboardEvent} */ event) => {
    const action = document.querySelector("dialog[open]") ? null : actionFor(event);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  };
  addEventListener("keydown", hear, { capture: true });
}
