// Where the replay stands and what is chosen. Every change asks for one redraw.

import { clamp } from "./dom.js";
import { sideOf } from "./match.js";

/** @typedef {keyof Replay["layers"]} Layer */

export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16];
const MILLISECONDS_A_CYCLE = 100;
/** A tab that was hidden goes on from where it was. */
const LONGEST_STEP_MILLISECONDS = 250;

export class Replay {
  /** In frames; between two of them while playing. */
  position = 0;
  isPlaying = false;
  speed = 1;
  /** @type {number | null} */
  player = null;
  /** @type {number | null} The place in the panel's list of the candidate that is pointed at. */
  candidate = null;
  layers = { cones: true, beliefs: true, candidates: true, plan: true, field: true, zoom: false };
  /** @type {(() => void)[]} */
  views = [];
  #isRedrawDue = false;
  #lastTick = 0;

  /** @param {import("./match.js").Match} match */
  constructor(match) {
    this.match = match;
  }

  get index() {
    return Math.floor(this.position);
  }

  /** @param {number} index */
  seek(index) {
    this.position = clamp(index, 0, this.match.last);
    this.redraw();
  }

  /** @param {number} index */
  pauseAt(index) {
    this.isPlaying = false;
    this.seek(index);
  }

  togglePlay() {
    this.isPlaying = !this.isPlaying;
    this.#lastTick = performance.now();
    this.seek(this.isPlaying && this.index === this.match.last && !this.match.isGrowing ? 0 : this.index);
  }

  /** @param {number} steps Along `SPEEDS`. */
  changeSpeed(steps) {
    this.speed = SPEEDS[clamp(SPEEDS.indexOf(this.speed) + steps, 0, SPEEDS.length - 1)];
    this.redraw();
  }

  /** @param {number | null} player */
  select(player) {
    this.player = player;
    this.redraw();
  }

  /** @param {number | null} candidate */
  highlight(candidate) {
    this.candidate = candidate;
    this.redraw();
  }

  /** @param {Layer} layer */
  toggle(layer) {
    this.layers[layer] = !this.layers[layer];
    this.redraw();
  }

  /** @param {import("./match.js").MatchEvent | undefined} event */
  show(event) {
    if (!event) return;
    this.player = event.player;
    this.pauseAt(event.frame);
  }

  /** @param {number} direction 1 for the next, and -1 for the previous. @param {string} [kind] */
  showMark(direction, kind) {
    const marks = this.match.marks.filter((mark) => (mark.frame - this.index) * direction > 0);
    this.show(marks.filter((mark) => !kind || mark.kind === kind).at(direction > 0 ? 0 : -1));
  }

  /** The last completed pass of the team whose goal this is, or whose player is selected. */
  showPassBefore() {
    const { index, player, match } = this;
    const goal = match.marks.find(({ kind, frame }) => kind === "goal" && frame === index);
    const side = goal?.side ?? (player === null ? null : sideOf(player));
    const passes = match.data.events.filter((event) => event.kind === "pass" && event.side === (side ?? event.side));
    this.show(passes.findLast(({ frame }) => frame < index));
  }

  /** @param {number} direction 1 for the next, and -1 for the previous. */
  showRestart(direction) {
    const frame = this.match.restarts.filter((each) => (each - this.index) * direction > 0).at(direction > 0 ? 0 : -1);
    if (frame !== undefined) this.pauseAt(frame);
  }

  redraw() {
    if (this.#isRedrawDue) return;
    this.#isRedrawDue = true;
    requestAnimationFrame((now) => this.#tick(now));
  }

  /** @param {number} now */
  #tick(now) {
    this.#isRedrawDue = false;
    if (this.isPlaying) {
      const elapsed = clamp(now - this.#lastTick, 0, LONGEST_STEP_MILLISECONDS);
      this.#lastTick = now;
      this.seek(this.position + (elapsed * this.speed) / MILLISECONDS_A_CYCLE);
      this.isPlaying = this.position < this.match.last || this.match.isGrowing;
    }
    for (const view of this.views) view();
  }
}
