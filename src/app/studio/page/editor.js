// The editor: one file at a time, each with its own cursor.

import { byId, clamp } from "../../viewer/page/dom.js";
import * as mirror from "../vendor/codemirror.js";
import { completion, continueAddress } from "./completion.js";
import { mark, usageBadges } from "./marks.js";
import { messageOf, tell } from "./notices.js";
import { hoverHelp } from "./shapes.js";
import { highlighting } from "./syntax.js";
import { kindOf } from "./team.js";

/** The one change that turns `old` into `text`. @param {string} old @param {string} text */
function difference(old, text) {
  const shortest = Math.min(old.length, text.length);
  let [from, kept] = [0, 0];
  while (from < shortest && old[from] === text[from]) from++;
  while (kept < shortest - from && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
  return { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
}

/** Its lines, but for blanks. @param {string} text */
const contentOf = (text) => text.replace(/\s*\n\s*/g, "\n").trim();

/**
 * Puts the cursor of an inherited file into the file that has taken its changes. A space before the cursor goes too.
 * @param {mirror.EditorState} state @param {import("./api.js").Adoption} adoption
 */
function withCursor({ doc, selection }, { files, path, line }) {
  const [text, { head }, here] = [files[path], selection.main, doc.lineAt(selection.main.head)];
  if (text === doc.toString()) return { text, anchor: head };
  const [, indent = "", words = "", blanks = ""] = /^(\s*)(.*?)(\s*)(#.*)?$/.exec(here.text) ?? [];
  const lineEnd = text.split("\n", line).join("\n").length;
  const start = words ? text.lastIndexOf(words) : -1;
  if (start < 0) return { text, anchor: lineEnd };
  const [column, end] = [Math.max(head - here.from - indent.length, 0), start + words.length];
  const gap = blanks.slice(0, Math.max(column - words.length, 0));
  return {
    text: text.slice(0, end) + gap + text.slice(end),
    anchor: start + Math.min(column, words.length) + gap.length,
  };
}

/** Its events are "open", and "cursor" for any change of the text or the cursor. */
export class Editor extends EventTarget {
  path = "";
  /** @type {Map<string, mirror.EditorState>} */
  #states = new Map();
  /** @type {{path: string, state: mirror.EditorState} | null} An inherited file whose changes are on their way. */
  #adopting = null;

  /** @param {import("./team.js").Team} team @param {import("./words.js").Words} words */
  constructor(team, words) {
    super();
    this.team = team;
    this.words = words;
    this.view = new mirror.EditorView({ parent: byId("editor", HTMLElement) });
    team.on("edit", () => this.#follow());
    team.on("check", () => this.#mark());
    team.on("usage", () => this.#mark());
    team.onPaths("move", (from, to) => from === this.path && this.open(to));
    team.onPaths("turn", (path) => this.open(path));
  }

  /** @param {string} path @param {number} [line] With one, the cursor goes there. */
  open(path, line) {
    const entry = this.team.files.get(path);
    if (!entry) return;
    if (path !== this.path) {
      this.#states.set(this.path, this.view.state);
      this.path = path;
      this.view.setState(this.#states.get(path) ?? this.#newState(entry));
      this.#follow();
      this.#mark();
    }
    const { doc } = this.view.state;
    if (line) this.#placeCursor(doc.line(clamp(line, 1, doc.lines)).to);
    this.dispatchEvent(new Event("open"));
    this.dispatchEvent(new Event("cursor"));
  }

  openFirst() {
    this.open([...this.team.filesOf("rules"), ...this.team.files.values()][0].path);
  }

  /** @param {number} anchor */
  #placeCursor(anchor) {
    this.view.dispatch({ selection: { anchor }, effects: mirror.EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  /** @param {import("./team.js").Entry} entry */
  #newState({ path, text }) {
    const kind = kindOf(path);
    // Tab is left to move the focus, unless it can take a completion.
    const keys = [
      { key: "Tab", run: mirror.acceptCompletion },
      { key: "Enter", run: continueAddress },
      ...mirror.defaultKeymap,
    ];
    return mirror.EditorState.create({
      doc: text,
      extensions: [
        mirror.lintGutter(),
        mirror.lineNumbers(),
        mirror.drawSelection(),
        mirror.highlightActiveLine(),
        mirror.highlightActiveLineGutter(),
        mirror.keymap.of([...keys, ...mirror.searchKeymap, ...mirror.lintKeymap]),
        mirror.EditorView.theme({}, { dark: true }),
        mirror.EditorView.contentAttributes.of({ "aria-label": path }),
        mirror.EditorView.updateListener.of((update) => {
          if (this.#adopting?.path === path) this.#adopting.state = update.state;
          if (update.docChanged) this.#hear();
          if (update.docChanged || update.selectionSet) this.dispatchEvent(new Event("cursor"));
        }),
        highlighting(kind, this.words),
        // A formation offers nothing, but a completion that was pending in the last file still looks for its state.
        kind === "formation" ? mirror.autocompletion({ override: [] }) : completion(kind, this.words),
        kind === "formation" ? [] : mirror.EditorView.lineWrapping,
        kind === "formation" || kind === "drill" ? [] : hoverHelp(this.words),
        usageBadges,
      ],
    });
  }

  /** Shows changes that the board, a save or the disk has made. */
  #follow() {
    const [entry, shown] = [this.team.files.get(this.path), this.view.state.doc.toString()];
    if (!entry) return this.openFirst();
    if (entry.text === shown || this.#adopting?.path === this.path) return;
    const changes = difference(shown, entry.text);
    const anchor = changes.from + changes.insert.length;
    this.view.dispatch({ changes, selection: { anchor }, scrollIntoView: true });
  }

  #mark() {
    if (this.team.isChecked && !this.#adopting) mark(this.view, this.team, this.path);
  }

  #hear() {
    const [{ path, team }, { state }] = [this, this.view];
    const [entry, text] = [team.files.get(path), state.doc.toString()];
    if (!entry || entry.text === text || this.#adopting?.path === path) return;
    if (entry.home !== "inherited") return team.type({ [path]: text }, { path });
    // A new line alone does not yet say what is to be changed.
    if (contentOf(text) === contentOf(entry.text)) return;
    const adopting = (this.#adopting = { path, state });
    void team.inTurn(() => this.#adopt(adopting));
  }

  /**
   * Takes what has been changed in an inherited file into the team's own, with all that is typed meanwhile.
   * @param {{path: string, state: mirror.EditorState}} adopting
   */
  async #adopt(adopting) {
    const { team } = this;
    let adoption, doc, revision;
    while (doc !== adopting.state.doc || revision !== team.revision) {
      [doc, revision] = [adopting.state.doc, team.revision];
      adoption = await team.adoption(adopting.path, doc.toString()).catch(messageOf);
    }
    if (this.#adopting === adopting) this.#adopting = null;
    const isOpen = this.path === adopting.path;
    this.#follow();
    if (typeof adoption !== "object") return tell(`${adoption}`, "fault");
    const [{ files, path, notes }, { text, anchor }] = [adoption, withCursor(adopting.state, adoption)];
    team.type({ ...files, [path]: text }, { path, from: adopting.path });
    if (isOpen) this.#placeCursor(anchor);
    tell([`That was inherited, so your change is in ${path}.`, ...notes].join(" "));
  }
}
