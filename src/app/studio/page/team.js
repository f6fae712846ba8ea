// The team's files with their unsaved edits, and what `check` says of them. Every edit is a transaction: it changes
// all of its files at once, and is one step of the history.

import { call, coalesced } from "./api.js";
import { History } from "./history.js";

/**
 * @typedef {{path: string, home: "own" | "inherited" | "scratch", text: string}} Entry A scratch file is never saved.
 * @typedef {Record<string, string | null>} Texts By path; nothing for a file that is not there.
 * @typedef {{text: string | null, version: string | null}} Draft `version` is that on disk when the editing began.
 * @typedef {{drafts: Record<string, Draft>, renamings: string[][]}} Unsaved
 * @typedef {"rules" | "formation" | "routine" | "drill" | "role"} Kind
 *
 * @typedef {object} Place Where a transaction is to be seen.
 * @property {string} path
 * @property {string} [from] The file whose place that one takes.
 * @property {() => void} [show] Sets the board as it was.
 */

export const SCRATCH_FOLDER = "moment";
/** Keys that are pressed with less time between them are undone together. */
const TYPING_PAUSE_MILLISECONDS = 700;

/** @type {Record<string, Kind>} */
const KINDS = {
  conf: "formation",
  csv: "formation",
  json: "formation",
  routine: "routine",
  drill: "drill",
  adl: "role",
};

/** @param {string} path @returns {Kind} */
export const kindOf = (path) => KINDS[path.slice(path.lastIndexOf(".") + 1).toLowerCase()] ?? "rules";

/** @param {string} path */
export const fileName = (path) => path.slice(path.lastIndexOf("/") + 1);

/** @param {string} path */
export const stemOf = (path) => fileName(path).replace(/\.[^.]*$/, "");

/** @param {string} path */
export const isScratch = (path) => path.startsWith(`${SCRATCH_FOLDER}/`);

/** The index of the scouting that a drill is from. @param {string} path */
export function scoutingOf(path) {
  const index = /^scouted\/(\d+)\//.exec(path)?.[1];
  return index === undefined ? null : Number(index);
}

/**
 * Its events are "edit", when any text changes; "check", when `problems` is up to date; "usage"; "move", with the
 * paths of a file and of the one that takes its place; and "turn", with the file that an undo or a redo has changed.
 */
export class Team extends EventTarget {
  /** @type {Map<string, {text: string, version: string | null}>} As the page last saw them. */
  disk = new Map();
  /** @type {Map<string, Entry>} All that there are, as edited. */
  files = new Map();
  /** @type {string[][]} The old and the new path of each file that was renamed. */
  renamings = [];
  history = new History();
  /** Counts the changes of any text. */
  revision = 0;
  /** @type {import("./api.js").Problem[]} */
  problems = [];
  /** @type {import("./api.js").Contents} From when the team last had no errors. */
  contents = {
    fingerprint: "",
    rules: [],
    settings: [],
    labels: [],
    inherited: [],
    formations: [],
    roles: [],
    lines: [],
    routines: [],
    terms: [],
    phases: [],
  };
  canPlay = false;
  /** Whether `problems` and `contents` are about the texts as they now are. */
  isChecked = false;
  /** @type {import("./api.js").RuleUse[]} From the last trial. */
  usage = [];
  /** @type {Map<string, Draft>} */
  #drafts = new Map();
  /** @type {Map<string, string>} */
  #inherited = new Map();
  /** @type {{step: import("./history.js").Step, after: Texts, until: number} | null} */
  #typing = null;
  #turns = Promise.resolve();

  /** @param {import("./api.js").Listing} listing */
  constructor(listing) {
    super();
    this.listing = listing;
    this.#take(listing);
    this.#restore(listing.unsaved.state);
  }

  /** @param {"edit" | "check" | "usage"} event @param {() => unknown} listener */
  on(event, listener) {
    this.addEventListener(event, listener);
  }

  /** @param {"move" | "turn"} name @param {(...paths: string[]) => unknown} listener */
  onPaths(name, listener) {
    this.addEventListener(name, (event) => event instanceof CustomEvent && listener(...event.detail));
  }

  /** @returns {Texts} The team's own files that differ from the disk. */
  get drafts() {
    return Object.fromEntries([...this.#drafts].flatMap(([path, { text }]) => (isScratch(path) ? [] : [[path, text]])));
  }

  /** @returns {Unsaved | null} All that would be lost with the page. */
  get unsaved() {
    return this.#drafts.size ? { drafts: Object.fromEntries(this.#drafts), renamings: this.renamings } : null;
  }

  /** @param {string} path */
  isDraft(path) {
    return this.#drafts.has(path) && !isScratch(path);
  }

  /** @param {string} path */
  savedText(path) {
    return this.disk.get(path)?.text ?? null;
  }

  /** Nothing for a file that the team does not have, or only inherits. @param {string} path */
  textOf(path) {
    const draft = this.#drafts.get(path);
    return draft ? draft.text : this.savedText(path);
  }

  /** What a call about one file needs. @param {string} path */
  subject(path) {
    return { path, text: this.files.get(path)?.text ?? "", drafts: this.drafts };
  }

  /** The team's own files, and then those that it inherits and has not replaced. @param {Kind} kind */
  filesOf(kind) {
    const isOffered = (/** @type {Entry} */ { path, home }) =>
      home !== "inherited" ||
      this.contents.inherited.includes(path) ||
      scoutingOf(path) !== null ||
      (path.startsWith("builtin/drills/") && !this.files.has(`drills/${fileName(path)}`));
    const rank = (/** @type {Entry} */ { path, home }) => Number(home === "inherited") * 2 + Number(path.includes("/"));
    const all = [...this.files.values()].filter((entry) => kindOf(entry.path) === kind && isOffered(entry));
    const isMap = (/** @type {Entry} */ { path }) => path.startsWith("players/") && kind === "formation";
    return all
      .filter((entry) => !isMap(entry))
      .sort((one, other) => rank(one) - rank(other) || one.path.localeCompare(other.path));
  }

  /** A transaction. @param {string} label What is done. @param {Texts} texts @param {Place} place */
  edit(label, texts, place) {
    const changed = Object.keys(texts).filter((path) => texts[path] !== this.textOf(path));
    if (!changed.length) return null;
    const before = Object.fromEntries(changed.map((path) => [path, this.textOf(path)]));
    const after = Object.fromEntries(changed.map((path) => [path, texts[path]]));
    this.#put(after, [place.from, place.path]);
    return { step: this.#record(label, before, after, place), after };
  }

  /** A transaction that further typing in the same file joins. @param {Texts} texts @param {Place} place */
  type(texts, place) {
    const [last, until] = [this.#typing, performance.now() + TYPING_PAUSE_MILLISECONDS];
    const isRunning = last && last.step === this.history.done.at(-1) && performance.now() < last.until;
    if (isRunning && !place.from && Object.keys(texts).every((path) => path in last.after)) {
      this.#typing = { ...last, after: Object.assign(last.after, texts), until };
      return this.#put(texts);
    }
    const made = this.edit(`typing in ${place.path}`, texts, place);
    this.#typing = made && { ...made, until };
  }

  /** @param {string} label @param {Texts} before @param {Texts} after @param {Place} place */
  #record(label, before, after, { path, from, show }) {
    const apply = (/** @type {boolean} */ isUndo) => {
      this.#typing = null;
      this.#put(isUndo ? before : after, isUndo ? [path, from] : [from, path]);
      const shown = [(isUndo && from) || path, ...Object.keys(after)].find((each) => this.files.has(each));
      if (shown) this.dispatchEvent(new CustomEvent("turn", { detail: [shown] }));
      show?.();
    };
    const step = { label, apply };
    this.history.record(step);
    return step;
  }

  /** @param {Texts} texts @param {(string | undefined)[]} move */
  #put(texts, move = []) {
    for (const [path, text] of Object.entries(texts)) {
      const { version = null } = this.#drafts.get(path) ?? this.disk.get(path) ?? {};
      this.#drafts.set(path, { text, version });
    }
    this.#changed(move);
  }

  /** Whatever waits for the server before it changes the team waits for those before it. @param {() => unknown} work */
  inTurn(work) {
    const run = async () => void (await work());
    return (this.#turns = this.#turns.then(run, run));
  }

  /** Takes files as they now are on disk, and keeps the edits in them. @param {import("./api.js").StoredFile[]} files */
  settle(files) {
    for (const { path, text, version } of files) {
      this.#drafts.set(path, { text: this.textOf(path), version });
      if (text === null) this.disk.delete(path);
      else this.disk.set(path, { text, version });
    }
    this.#typing = null;
    this.#changed();
  }

  /** @param {import("./api.js").RuleUse[]} usage */
  setUsage(usage) {
    this.usage = usage;
    this.dispatchEvent(new Event("usage"));
  }

  /**
   * How an inherited file's new text would go into the team's own files.
   * @param {string} path @param {string} text @returns {Promise<import("./api.js").Adoption>}
   */
  async adoption(path, text) {
    if (kindOf(path) !== "drill") return call("adopt", { drafts: this.drafts, path, text });
    const own = this.freePath("drills", stemOf(path), "drill");
    return { files: { [own]: text }, path: own, line: 1, notes: [] };
  }

  /** @param {string} folder @param {string} stem @param {string} extension */
  freePath(folder, stem, extension) {
    for (let copy = 1; ; copy++) {
      const path = `${folder}/${stem}${copy > 1 ? `-${copy}` : ""}.${extension}`;
      if (!this.files.has(path)) return path;
    }
  }

  /**
   * Follows changes on disk, as a step of the history. A draft keeps its old version, so that saving it meets the
   * change. Call it in turn, or the listing may be older than a save.
   * @param {(listing: import("./api.js").Listing) => Unsaved | null | undefined} otherDrafts Those that replace this page's.
   */
  async readDisk(otherDrafts = () => undefined) {
    const listing = await call("team", { drafts: this.drafts });
    const own = () => new Map([...this.disk.keys(), ...this.#drafts.keys()].map((path) => [path, this.textOf(path)]));
    const [old, state] = [own(), otherDrafts(listing)];
    this.#take(listing);
    if (state === undefined) this.#changed();
    else this.#restore(state);
    const paths = [...new Set([...old.keys(), ...own().keys()])];
    const changed = paths.filter((path) => (old.get(path) ?? null) !== this.textOf(path));
    if (!changed.length) return;
    const before = Object.fromEntries(changed.map((path) => [path, old.get(path) ?? null]));
    const after = Object.fromEntries(changed.map((path) => [path, this.textOf(path)]));
    this.#record(`the change to ${changed.join(", ")} from outside this page`, before, after, { path: changed[0] });
  }

  /** @param {import("./api.js").Listing} listing */
  #take({ own, inherited }) {
    this.disk = new Map(own.map(({ path, text, version }) => [path, { text: text ?? "", version }]));
    this.#inherited = new Map([...this.#inherited, ...Object.entries(inherited)]);
  }

  /** @param {Unsaved | null} state */
  #restore(state) {
    [this.#drafts, this.renamings] = [new Map(Object.entries(state?.drafts ?? {})), state?.renamings ?? []];
    this.#changed();
  }

  /** @param {(string | undefined)[]} move */
  #changed([from, to] = []) {
    for (const [path, { text }] of this.#drafts) if (text === this.savedText(path)) this.#drafts.delete(path);
    this.files = new Map([...this.#inherited].map(([path, text]) => [path, { path, home: "inherited", text }]));
    for (const path of [...this.disk.keys(), ...this.#drafts.keys()]) {
      const text = this.textOf(path);
      if (text !== null) this.files.set(path, { path, home: isScratch(path) ? "scratch" : "own", text });
    }
    this.revision++;
    this.isChecked = false;
    void this.check();
    if (from && to) this.dispatchEvent(new CustomEvent("move", { detail: [from, to] }));
    this.dispatchEvent(new Event("edit"));
  }

  check = coalesced(async () => {
    const revision = this.revision;
    if (this.isChecked) return;
    const { problems, contents } = await call("check", { drafts: this.drafts });
    if (revision !== this.revision) return;
    const isNew = (/** @type {string} */ path) => !this.files.has(path) && !this.contents.inherited.includes(path);
    // A change under `* Extends` brings files that the page has not seen.
    if (contents?.inherited.some(isNew)) void this.inTurn(() => this.readDisk());
    Object.assign(this, { problems, contents: contents ?? this.contents, canPlay: contents !== null, isChecked: true });
    this.dispatchEvent(new Event("check"));
  });
}
