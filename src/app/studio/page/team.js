// The team's files with their unsaved edits, and what `check` says of them.

import { call, coalesced } from "./api.js";

/**
 * @typedef {object} Entry
 * @property {string} path
 * @property {"own" | "inherited" | "scratch"} home A scratch file is never saved.
 * @property {string} text
 * @property {string | null} saved Its text on disk, when the page last looked.
 * @property {string | null} version
 *
 * @typedef {"rules" | "formation" | "routine" | "drill" | "role"} Kind
 */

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

/** @param {Entry} entry */
export const isDraft = ({ home, text, saved }) => home === "own" && text !== saved;

/**
 * Its events are "edit", when any text changes; "check", when `problems` is up to date; "usage"; and "move", with the
 * paths of a file and of the copy that takes its place.
 */
export class Team extends EventTarget {
  /** @type {Map<string, Entry>} */
  files = new Map();
  /** @type {import("./api.js").Problem[]} */
  problems = [];
  /** @type {import("./api.js").Contents} From when the team last had no errors. */
  contents = { rules: [], labels: [], inherited: [], formations: [], roles: [], routines: [] };
  canPlay = false;
  /** Whether `problems` and `contents` are about the texts as they now are. */
  isChecked = false;
  /** @type {import("./api.js").RuleUse[]} From the last trial. */
  usage = [];
  #edits = 0;
  #turns = Promise.resolve();

  /** @param {import("./api.js").Listing} listing */
  constructor(listing) {
    super();
    this.listing = listing;
    this.#take(listing);
  }

  /** @param {"edit" | "check" | "usage"} event @param {() => unknown} listener */
  on(event, listener) {
    this.addEventListener(event, listener);
  }

  /** @param {(from: string, to: string) => unknown} listener */
  onMove(listener) {
    this.addEventListener("move", (event) => {
      if (event instanceof CustomEvent) listener(event.detail.from, event.detail.to);
    });
  }

  get drafts() {
    return Object.fromEntries([...this.files.values()].filter(isDraft).map(({ path, text }) => [path, text]));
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
      (path.startsWith("builtin/drills/") && !this.files.has(`drills/${fileName(path)}`));
    const rank = (/** @type {Entry} */ { path, home }) => Number(home === "inherited") * 2 + Number(path.includes("/"));
    const all = [...this.files.values()].filter((entry) => kindOf(entry.path) === kind && isOffered(entry));
    const isMap = (/** @type {Entry} */ { path }) => path.startsWith("players/") && kind === "formation";
    return all
      .filter((entry) => !isMap(entry))
      .sort((one, other) => rank(one) - rank(other) || one.path.localeCompare(other.path));
  }

  /** @param {Record<string, string>} texts By path. @param {Entry["home"]} home That of those that are new. */
  edit(texts, home = "own") {
    for (const [path, text] of Object.entries(texts)) {
      this.files.set(path, { path, home, saved: null, version: null, ...this.files.get(path), text });
    }
    this.#changed();
  }

  /** Drags and saves wait for the server, so each waits for those before it. @param {() => Promise<void>} work */
  inTurn(work) {
    return (this.#turns = this.#turns.then(work, work));
  }

  /** Takes a file as it now is on disk. @param {import("./api.js").StoredFile} file @param {boolean} keepsEdits */
  settle({ path, text, version }, keepsEdits) {
    const edited = keepsEdits ? this.files.get(path)?.text : undefined;
    if (version === null && edited === undefined) this.files.delete(path);
    else this.files.set(path, { path, home: "own", text: edited ?? text, saved: version && text, version });
    this.#changed();
  }

  /** @param {string} from @param {string} to */
  moved(from, to) {
    this.dispatchEvent(new CustomEvent("move", { detail: { from, to } }));
  }

  /** @param {import("./api.js").RuleUse[]} usage */
  setUsage(usage) {
    this.usage = usage;
    this.dispatchEvent(new Event("usage"));
  }

  /**
   * How the inherited thing on a line would go into the team's own files.
   * @param {string} path @param {number} line @returns {Promise<import("./api.js").Adoption>}
   */
  async adoption(path, line) {
    if (kindOf(path) !== "drill") return call("adopt", { drafts: this.drafts, path, line });
    const [own, copied] = [this.freePath("drills", stemOf(path), "drill"), this.subject(path).text];
    return { files: { [own]: copied }, copied, fromLine: 1, path: own, line: 1 };
  }

  /** @param {string} folder @param {string} stem @param {string} extension */
  freePath(folder, stem, extension) {
    for (let copy = 1; ; copy++) {
      const path = `${folder}/${stem}${copy > 1 ? `-${copy}` : ""}.${extension}`;
      if (!this.files.has(path)) return path;
    }
  }

  /** Follows changes on disk. A file with edits keeps its old version, so that saving it meets the change. */
  reload = coalesced(async () => {
    const edits = this.#edits;
    const listing = await call("team", { drafts: this.drafts });
    // After a save meanwhile, the listing would be older than what the page has.
    if (edits === this.#edits) this.#take(listing);
  });

  /** @param {import("./api.js").Listing} listing */
  #take(listing) {
    for (const entry of this.files.values()) if (entry.home === "own" && !isDraft(entry)) this.files.delete(entry.path);
    for (const { path, text, version } of listing.own) {
      if (!this.files.has(path)) this.files.set(path, { path, home: "own", text, saved: text, version });
    }
    for (const [path, text] of Object.entries(listing.inherited)) {
      this.files.set(path, { path, home: "inherited", text, saved: text, version: null });
    }
    this.#changed();
  }

  #changed() {
    this.#edits++;
    this.isChecked = false;
    void this.#check();
    this.dispatchEvent(new Event("edit"));
  }

  #check = coalesced(async () => {
    const edits = this.#edits;
    const { problems, contents } = await call("check", { drafts: this.drafts });
    if (edits !== this.#edits) return;
    const isNew = (/** @type {string} */ path) => !this.files.has(path) && !this.contents.inherited.includes(path);
    // A change under `* Extends` brings files that the page has not seen.
    if (contents?.inherited.some(isNew)) void this.reload();
    Object.assign(this, { problems, contents: contents ?? this.contents, canPlay: contents !== null, isChecked: true });
    this.dispatchEvent(new Event("check"));
  });
}
