// What the board's three views share: a file that is chosen from a list, read by the server, and changed by drags.

import { byId } from "../../viewer/page/dom.js";
import { Refusal, call, coalesced } from "./api.js";
import { tell } from "./notices.js";
import { stemOf } from "./team.js";

/** @param {HTMLSelectElement} select @param {[string, string][]} options Values and texts. @param {string} value */
export function fill(select, options, value) {
  const listed = JSON.stringify(options);
  // Writing the same options again would close the list under the user's hand.
  if (select.dataset.listed !== listed) select.replaceChildren(...options.map(([key, text]) => new Option(text, key)));
  select.dataset.listed = listed;
  select.value = value;
}

/** @param {import("./team.js").Entry[]} entries @returns {[string, string][]} */
export const fileOptions = (entries) =>
  entries.map(({ path, home }) => [path, stemOf(path) + (home === "own" ? " (yours)" : "")]);

export class View {
  path = "";
  /** @type {{path: string, before: string, after: string}[]} */
  #history = [];

  /**
   * @param {import("./team.js").Team} team @param {import("./board.js").Board} board
   * @param {import("./team.js").Kind} kind @param {string} id Of its list. @param {string} favourite The first file shown.
   */
  constructor(team, board, kind, id, favourite) {
    this.team = team;
    this.board = board;
    this.kind = kind;
    this.picker = byId(id, HTMLSelectElement);
    this.picker.onchange = () => this.choose(this.picker.value);
    team.onMove((from, to) => from === this.path && (this.path = to));
    team.on("check", () => {
      const entries = team.filesOf(kind);
      if (!entries.some(({ path }) => path === this.path)) {
        const named = (/** @type {string} */ stem) => entries.find(({ path }) => stemOf(path) === stem);
        this.path = (named(stemOf(this.path)) ?? named(favourite) ?? entries.at(0))?.path ?? "";
      }
      fill(this.picker, fileOptions(entries), this.path);
      void this.refresh();
    });
  }

  /** @param {string} path */
  choose(path) {
    this.path = this.picker.value = path;
    return this.refresh();
  }

  /** Asks the server what to draw. */
  async load() {}

  /** @returns {import("./board.js").Handle[]} */
  draw() {
    return [];
  }

  /** While the file has an error, the last picture stays, under the reason. */
  refresh = coalesced(async () => {
    if (!this.board.shows(this) || !(this.path || this.team.isChecked)) return;
    let fault = this.path ? "" : "The team has no file of this kind.";
    try {
      if (this.path) await this.load();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      fault = this.#reason(error);
    }
    if (!this.board.shows(this)) return;
    Object.assign(byId("board-fault", HTMLElement), { textContent: fault, hidden: !fault });
    this.board.redraw();
  });

  /** An error that is listed under the editor is only pointed to. @param {Refusal} refusal */
  #reason({ message }) {
    const [first] = message.replace(/^found .*\n/, "").split("\n");
    const listed = this.team.problems.find(({ file, line }) => first.startsWith(`${file}:${line}: `));
    return listed ? `Paused until line ${listed.line} of ${listed.file} is mended.` : first;
  }

  /** Has the server make a change in the file's text. Changes are made in turn. @param {object} change */
  change(change) {
    const make = async () => {
      const original = this.path;
      const adoption =
        this.team.files.get(original)?.home === "inherited" ? await this.team.adoption(original, 1) : null;
      const path = adoption?.path ?? original;
      const before = adoption?.copied ?? this.team.subject(path).text;
      const { text } = await call("edit", { subject: { path, text: before, drafts: this.team.drafts }, change });
      this.#history.push({ path, before, after: text });
      this.team.edit({ ...adoption?.files, [path]: text });
      if (adoption) {
        this.team.moved(original, path);
        tell(`That was inherited, so your change is in ${path}.`);
      }
      await this.refresh();
    };
    return this.team.inTurn(make);
  }

  /** Takes back the last change, unless the file has been edited in another way since. */
  undo() {
    const last = this.#history.pop();
    if (last && this.team.subject(last.path).text === last.after) this.team.edit({ [last.path]: last.before });
  }
}
