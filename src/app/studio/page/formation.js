// A formation on the board: the team follows the ball, and a player that is moved changes a sample.

import { byId, make } from "../../viewer/page/dom.js";
import { FLAGS } from "../../viewer/page/match.js";
import { distance } from "../../viewer/page/pitch.js";
import { drawBall, drawPlayer } from "../../viewer/page/scene.js";
import { call } from "./api.js";
import { pointText } from "./board.js";
import { View } from "./view.js";

/** @typedef {import("./api.js").Point} Point */

/** A ball that is dropped this near to a sample goes to it. */
const SNAP_METRES = 2;

export class FormationView extends View {
  ball = [0, 0];
  /** @type {import("./api.js").Answers["formation"]} */
  formation = { samples: [], positions: [] };

  /** @param {import("./team.js").Team} team @param {import("./board.js").Board} board */
  constructor(team, board) {
    super(team, board, "formation", "formation-file", "attack");
  }

  async load() {
    this.formation = await call("formation", {
      subject: { ...this.team.subject(this.path), drafts: {} },
      ball: this.ball,
    });
    const { samples, positions } = this.formation;
    const nearest = this.#nearestSample();
    const isAtSample = distance(samples[nearest], this.ball) === 0;
    const state = isAtSample ? `sample ${nearest + 1} of ${samples.length}` : "between samples";
    const title =
      samples.length > 1
        ? ["Ball at ", make("b", "", pointText(this.ball)), `, ${state}`]
        : ["The ball makes no difference here"];
    byId("sample", HTMLElement).replaceChildren(...title);
    const homes = positions.map((point, index) => make("span", "", make("b", "", `${index + 1}`), pointText(point)));
    byId("homes", HTMLElement).replaceChildren(...homes);
  }

  #nearestSample() {
    const gaps = this.formation.samples.map((sample) => distance(sample, this.ball));
    return gaps.indexOf(Math.min(...gaps));
  }

  /** @param {Point} ball */
  #moveBall(ball) {
    this.ball = ball;
    return this.refresh();
  }

  draw() {
    const [{ board }, { samples, positions }] = [this, this.formation];
    const [radius, nearest] = [board.begin(), this.#nearestSample()];
    const players = positions.map((point, index) => ({
      key: `home-${index + 1}`,
      name: `Number ${index + 1}`,
      point,
      onPick: () => this.#moveBall(samples[nearest]),
      onDrop: (/** @type {Point} */ _, /** @type {Point} */ to) => {
        const keepsMirror = byId("mirror", HTMLInputElement).checked;
        return this.change({ kind: "sample", sample: nearest, number: index + 1, to, keepsMirror });
      },
    }));
    const hasBall = samples.length > 1;
    if (hasBall) {
      for (const sample of samples) board.pitch.circle(sample, radius * 0.2, { fill: "#fff", alpha: 0.35 });
      board.pitch.circle(samples[nearest], radius * 1.2, { stroke: "#8dffc4", width: radius * 0.16 });
    }
    players.forEach(({ key, point }, index) => {
      const player = { position: board.placeOf(key, point), bodyDegrees: 0, flags: index ? 0 : FLAGS.goalie };
      drawPlayer(board.pitch, player, index, radius);
    });
    if (!hasBall) return players;
    drawBall(board.pitch, this.ball, radius * 1.3);
    /** @type {import("./board.js").Handle} */
    const ball = {
      key: "formation-ball",
      name: "The ball",
      point: this.ball,
      onMove: (to) => this.#moveBall(to),
      onDrop: (_, to, isByPointer) =>
        this.#moveBall(isByPointer && distance(samples[nearest], to) < SNAP_METRES ? samples[nearest] : to),
    };
    return [ball, ...players];
  }
}
