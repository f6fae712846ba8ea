// A match of one frame, as the server sends a moment, in the form that the replay page's own code draws.

import { Match } from "../../viewer/page/match.js";
import { Traces } from "../../viewer/page/trace.js";

/** @param {number | null} player Nothing for the ball. */
export const handleKey = (player) => (player === null ? "moment-ball" : `player-${player}`);

export class Snapshot extends Match {
  /** @type {(() => void)[]} */
  #waiting = [];

  /** @param {import("./api.js").MatchData} data @param {import("./board.js").Board} board */
  static async of(data, board) {
    return new Snapshot(await Match.open(data), board);
  }

  /** @param {Match} match @param {import("./board.js").Board} board */
  constructor({ data, rows }, board) {
    super(data, rows);
    this.board = board;
    this.traces = new Traces(data.traces, () => {
      this.#waiting.splice(0).forEach((wake) => wake());
      board.redraw();
    });
  }

  /** With whatever is being dragged at the pointer. */
  frame() {
    const frame = super.frame(0);
    frame.ball = this.board.placeOf(handleKey(null), frame.ball);
    frame.players.forEach((player, index) => (player.position = this.board.placeOf(handleKey(index), player.position)));
    return frame;
  }

  /** Nothing for a player that takes no part. @param {number} player */
  async decision(player) {
    for (;;) {
      const decision = this.traces.decision(player, this.frame());
      if (decision !== "opening") return typeof decision === "object" ? decision : null;
      await new Promise((wake) => this.#waiting.push(() => wake(null)));
    }
  }
}
