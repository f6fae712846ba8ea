// The match as src/app/viewer/data.rs packs it. Places are in metres, in the left team's frame.
// A player is an index: 0 to 10 for the left team, and 11 to 21 for the right.

import { Unpacker, runsOf } from "./unpack.js";

/**
 * @typedef {number[]} Point `[x, y]`
 * @typedef {{time: number, stoppage: number}} Moment
 *
 * @typedef {object} MatchEvent
 * @property {"goal" | "shot" | "miss" | "pass" | "stray" | "lost"} kind
 * @property {number} frame
 * @property {number} side
 * @property {number | null} player
 * @property {Point} from
 * @property {Point} to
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

export class Match {
  /** @param {MatchData} data */
  static async open(data) {
    const chunks = await Promise.all(data.frames.map(Unpacker.open));
    return new Match(
      data,
      chunks.flatMap((chunk) => chunk.rows(chunk.number())),
    );
  }

  /** @param {MatchData} data @param {number[][]} rows */
  constructor(data, rows) {
    this.data = data;
    this.rows = rows;
    this.last = rows.length - 1;
    this.names = data.names.map((name, side) => name || ["Left", "Right"][side]);
    /** The events that the timeline shows, in order of time. */
    this.marks = data.events.filter(({ kind }) => kind !== "pass" && kind !== "stray");
    const playOn = data.modes.indexOf("play_on");
    /** The last frame of each stoppage, by when a set piece has been called. */
    this.restarts = rows.flatMap((row, index) => (row[2] !== playOn && rows[index + 1]?.[2] === playOn ? [index] : []));
  }

  /** @param {number} index */
  frame(index) {
    const row = this.rows[index];
    return {
      time: row[0],
      stoppage: row[1],
      mode: this.data.modes[row[2]],
      goals: row.slice(3, 5),
      penalties: row.slice(5, 7),
      ball: this.ball(index),
      players: runsOf(row.slice(9), 7).map(([flags, x, y, bodyDegrees, neckDegrees, viewDegrees, stamina]) => ({
        isPlaying: flags !== 0,
        flags,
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
