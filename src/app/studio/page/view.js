// What the board's three views share: a file that is chosen from a list, read by the server, and changed by drags.

import { byId } from "../../viewer/page/dom.js";
import { Refusal, call, coalesced } from "./api.js";
import { tell } from "./notices.js";
import { stemOf } from "./team.js";

/** @typedef {import("./api.js").Point} Point */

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
  /** Brings its tab to the front. */
  reveal = () => {};
  /** Why the picture is not that of the files, if it is not. */
  #fault = "";
  /** That of the team when the picture was asked for. */
  #revision = -1;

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
    team.onPaths("move", (from, to) => from === this.path && (this.path = to));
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
    const revision = this.team.revision;
    let fault = this.path ? "" : "The team has no file of this kind.";
    try {
      if (this.path) await this.load();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      fault = this.#reason(error);
    }
    [this.#fault, this.#revision] = [fault, revision];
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

  /**
   * Has the server make a change in the file's text, as one transaction.
   * @param {string} label @param {object} change @param {() => void} [restore] Sets the board as it is now.
   */
  change(label, change, restore) {
    const { team } = this;
    return team.inTurn(async () => {
      let from, adoption, text, revision;
      // Typing does not wait its turn, so it may come between.
      while (revision !== team.revision) {
        if (this.#revision !== team.revision) await team.check().then(this.refresh);
        if (this.#fault) throw new Refusal(`Nothing was changed. ${this.#fault}`);
        [from, revision] = [this.path, team.revision];
        ({ text } = await call("edit", { subject: team.subject(from), change }));
        if (text === team.subject(from).text) return;
        adoption = team.files.get(from)?.home === "inherited" ? await team.adoption(from, text) : null;
      }
      const path = adoption?.path ?? this.path;
      team.edit(`${label} in ${stemOf(path)}`, adoption?.files ?? { [path]: text ?? "" }, {
        path,
        from,
        show: restore,
      });
      if (adoption) tell(`That was inherited, so your change is in ${path}.`);
      await team.check().then(this.refresh);
    });
  }

  /**
   * Notes the move of something that is in no file, so that it can be undone like any other.
   * @param {string} label @param {Point} from @param {Point} to @param {(point: Point) => unknown} put
   */
  noteMove(label, from, to, put) {
    const apply = (/** @type {boolean} */ isUndo) => {
      put(isUndo ? from : to);
      this.reveal();
    };
    if (`${from}` !== `${to}`) void this.team.inTurn(() => this.team.history.record({ label, apply }));
  }
}
