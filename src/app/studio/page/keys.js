// The keys that work anywhere on the page, and the list of all.

import { byId, make } from "../../viewer/page/dom.js";
import { ask } from "./notices.js";

const KEYS = [
  ["Ctrl S", "Save every changed file"],
  ["Ctrl Enter", "Did it help? In a replay: what would it do here?"],
  ["F6", "Go to the files, the editor or the tabs, in turn"],
  ["Ctrl Space", "Offer the names that can come next; Tab or Enter takes one"],
  ["F8", "Go to the next error in this file"],
  ["Ctrl /", "Turn lines into comments, or back"],
  ["Ctrl F", "Find and replace"],
  ["Ctrl Z", "Undo, in the editor or on the board"],
  ["Tab", "On the board, go to the next player; Enter selects it"],
  ["← ↑ ↓ →", "Move it by half a metre; by 5 m with Shift"],
  ["Esc", "Close a replay"],
];

function showKeys() {
  const rows = KEYS.flatMap(([keys, help]) => [
    make("dt", "", ...keys.split(" ").map((key) => make("kbd", "", key))),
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

/** @param {() => void} undoOnBoard */
export function setUpKeys(undoOnBoard) {
  byId("help", HTMLElement).onclick = showKeys;
  /** @param {KeyboardEvent} event */
  const actionFor = ({ key, ctrlKey, metaKey, shiftKey }) => {
    if (!ctrlKey && !metaKey) return key === "F6" ? focusNextRegion : null;
    if (key === "s") return () => byId("save", HTMLElement).click();
    if (key === "Enter") return () => byId("ask", HTMLElement).click();
    return key === "z" && !shiftKey && document.activeElement?.closest("#side :is(button, select)")
      ? undoOnBoard
      : null;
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
