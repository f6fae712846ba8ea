// The editor: one file at a time, each with its own cursor and history.

import { byId, clamp } from "../../viewer/page/dom.js";
import * as mirror from "../vendor/codemirror.js";
import { completion } from "./completion.js";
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

/** Where `part` first stands in `text`, from the start of a line on. @param {string} text @param {string} part @param {number} line */
function placeOf(text, part, line) {
  return text.indexOf(part, text.split("\n", line - 1).join("\n").length);
}

/** Its events are "open", and "cursor" for any change of the text or the cursor. */
export class Editor extends EventTarget {
  path = "";
  /** @type {Map<string, mirror.EditorState>} */
  #states = new Map();
  /** @type {mirror.ChangeSet | null} What has been typed in an inherited file while its copy is being made. */
  #typed = null;

  /** @param {import("./team.js").Team} team @param {import("./words.js").Words} words */
  constructor(team, words) {
    super();
    this.team = team;
    this.words = words;
    this.view = new mirror.EditorView({ parent: byId("editor", HTMLElement) });
    team.on("edit", () => this.#follow());
    team.on("check", () => this.#mark());
    team.on("usage", () => this.#mark());
    team.onMove((from, to) => from === this.path && this.open(to));
  }

  /** @param {string} path @param {number} [line] With one, the cursor goes there. */
  open(path, line) {
    const entry = this.team.files.get(path);
    if (!entry) return;
    if (path !== this.path) {
      if (this.#typed) this.#states.delete(this.path);
      else this.#states.set(this.path, this.view.state);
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
    const keys = [{ key: "Tab", run: mirror.acceptCompletion }, ...mirror.defaultKeymap, ...mirror.historyKeymap];
    return mirror.EditorState.create({
      doc: text,
      extensions: [
        mirror.lintGutter(),
        mirror.lineNumbers(),
        mirror.history(),
        mirror.drawSelection(),
        mirror.highlightActiveLine(),
        mirror.highlightActiveLineGutter(),
        mirror.keymap.of([...keys, ...mirror.searchKeymap, ...mirror.lintKeymap]),
        mirror.EditorView.theme({}, { dark: true }),
        mirror.EditorView.contentAttributes.of({ "aria-label": path }),
        mirror.EditorView.updateListener.of((update) => {
          if (update.docChanged) this.#hear(update.changes, update.startState);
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
    if (entry.text === shown || this.#typed) return;
    const changes = difference(shown, entry.text);
    const effects = mirror.EditorView.scrollIntoView(changes.from + changes.insert.length, { y: "nearest" });
    this.view.dispatch({ changes, effects, annotations: mirror.isolateHistory.of("full") });
  }

  #mark() {
    if (this.team.isChecked && !this.#typed) mark(this.view, this.team, this.path);
  }

  /** @param {mirror.ChangeSet} changes @param {mirror.EditorState} before */
  #hear(changes, before) {
    const [entry, text] = [this.team.files.get(this.path), this.view.state.doc.toString()];
    if (this.#typed) this.#typed = this.#typed.compose(changes);
    else if (!entry || entry.text === text) return;
    else if (entry.home !== "inherited") this.team.edit({ [this.path]: text });
    else void this.#adopt(entry, changes, before);
  }

  /**
   * Takes what is being changed in an inherited file into the team's own, with all that is typed meanwhile.
   * @param {import("./team.js").Entry} entry @param {mirror.ChangeSet} changes @param {mirror.EditorState} before
   */
  async #adopt(entry, changes, before) {
    let line = 0;
    changes.iterChangedRanges((from) => (line ||= before.doc.lineAt(from).number));
    this.#typed = changes;
    const adoption = await this.team.adoption(entry.path, line).catch((error) => tell(messageOf(error), "fault"));
    const [typed, { doc, selection }] = [this.#typed, this.view.state];
    this.#typed = null;
    if (this.path !== entry.path) return;
    this.view.setState(before);
    if (!adoption) return;
    const { files, copied, fromLine, path } = adoption;
    const start = placeOf(entry.text, copied, fromLine);
    const [from, to] = [typed.mapPos(start, -1), typed.mapPos(start + copied.length, 1)];
    const target = placeOf(files[path], copied, adoption.line);
    const text = files[path].slice(0, target) + doc.sliceString(from, to) + files[path].slice(target + copied.length);
    this.team.edit({ ...files, [path]: text });
    this.team.moved(entry.path, path);
    this.#placeCursor(target + clamp(selection.main.head - from, 0, to - from));
    tell(`That was inherited, so your change is in ${path}.`);
  }
}
