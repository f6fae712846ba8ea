// The match as src/app/viewer/data.rs packs it. Places are in metres, in the left team's frame.
// A player is an index: 0 to 10 for the left team, and 11 to 21 for the right.

import { Unpacker, runsOf } from "./unpack.js";

/**
 * @typedef {number[]} Point `[x, y]`
 * @typedef {{time: number, stoppage: number}} Moment
 *
 * @typedef {object} MatchEvent
 * @property {"goal" | "shot" | "miss" | "pass" | "stray" | "lost" | "penalty" | "penalty-miss"} kind
 * @property {number} frame
 * @property {number} side
 * @property {number | null} player
 * @property {Point} from
 * @property {Point} to
 * @property {boolean} [isDeflected] For a goal.
 *
 * @typedef {object} MatchData
 * @property {string[]} names
 * @property {boolean} isFinished
 * @property {string[]} modes
 * @property {string[]} frames
 * @property {{label: string, values: (number | null)[]}[]} measures
 * @property {MatchEvent[]} events
 * @property {import("./trace.js").TraceData[]} traces
 *
 * @typedef {ReturnType<Match["frame"]>} Frame
 * @typedef {Frame["players"][number]} PlayerFrame
 */

/** The server's state bits that the page shows. */
export const FLAGS = { kick: 0x2, goalie: 0x8, tackle: 0x3000, yellowCard: 0x40000 };

/** @param {number} player */
export const sideOf = (player) => (player < 11 ? 0 : 1);

/** @param {number} player */
export const numberOf = (player) => (player % 11) + 1;

/** @param {Moment} moment */
export const momentText = ({ time, stoppage }) => (stoppage ? `${time}+${stoppage}` : `${time}`);

/** @param {Moment} one @param {Moment} other */
export const compareMoments = (one, other) => one.time - other.time || one.stoppage - other.stoppage;

/** @param {MatchData} data */
async function rowsOf(data) {
  const chunks = await Promise.all(data.frames.map(Unpacker.open));
  return chunks.flatMap((chunk) => chunk.rows(chunk.number()));
}

export class Match {
  /** Whether it is still being played. */
  isGrowing = false;
  last = 0;
  /** @type {string[]} */
  names = [];
  /** @type {MatchEvent[]} The events that the timeline shows, in order of time. */
  marks = [];
  /** @type {number[]} The last frame of each stoppage, by when a set piece has been called. */
  restarts = [];

  /** @param {MatchData} data */
  static async open(data) {
    return new Match(data, await rowsOf(data));
  }

  /** @param {MatchData} data @param {number[][]} rows */
  constructor(data, rows) {
    this.data = data;
    this.rows = rows;
    this.#survey();
  }

  /** @param {MatchData} data With the frames that follow those so far, and all else anew. */
  async extend(data) {
    [this.rows, this.data] = [this.rows.concat(await rowsOf(data)), data];
    this.#survey();
  }

  #survey() {
    const { data, rows } = this;
    this.last = rows.length - 1;
    this.names = data.names.map((name, side) => name || ["Left", "Right"][side]);
    this.marks = data.events.filter(({ kind }) => kind !== "pass" && kind !== "stray");
    const playOn = data.modes.indexOf("play_on");
    this.restarts = rows.flatMap((row, index) => (row[2] !== playOn && rows[index + 1]?.[2] === playOn ? [index] : []));
  }

  /** @param {number} index */
  frame(index) {
    const [row, next] = [this.rows[index], this.rows[index + 1] ?? this.rows[index]];
    // A log shows a kick a cycle after it is chosen. Here it goes with its decision.
    const acting = FLAGS.kick | FLAGS.tackle;
    return {
      time: row[0],
      stoppage: row[1],
      mode: this.data.modes[row[2]],
      goals: row.slice(3, 5),
      penalties: row.slice(5, 7),
      ball: this.ball(index),
      players: runsOf(row.slice(9), 7).map(([flags, x, y, bodyDegrees, neckDegrees, viewDegrees, stamina], player) => ({
        isPlaying: flags !== 0,
        flags: (flags & ~acting) | (next[9 + 7 * player] & acting),
        position: [x / 100, y / 100],
        bodyDegrees,
        neckDegrees,
        viewDegrees,
        stamina: stamina * 10,
      })),
    };
  }

  /** @param {number} index */
  ball(index) {
    return [this.rows[index][7] / 100, this.rows[index][8] / 100];
  }

  /**
   * The first frame at or after a moment, or else the last.
   * @param {Moment} moment
   */
  indexAt(moment) {
    const index = this.rows.findIndex(([time, stoppage]) => compareMoments({ time, stoppage }, moment) >= 0);
    return index < 0 ? this.last : index;
  }

  /** @param {number} player */
  playerName(player) {
    return `${this.names[sideOf(player)]} #${numberOf(player)}`;
  }
}
