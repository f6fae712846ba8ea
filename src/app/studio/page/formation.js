// A formation on the board: the team follows the ball, and players that are moved change the samples.

import { byId, clamp, make } from "../../viewer/page/dom.js";
import { distance } from "../../viewer/page/pitch.js";
import { drawBall, drawPlayer } from "../../viewer/page/scene.js";
import { call } from "./api.js";
import { pointText } from "./board.js";
import { button, counted } from "./notices.js";
import { View } from "./view.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {import("./board.js").Handle} Handle
 */

/** A ball that is dropped this near to a sample goes to it. */
const SNAP_METRES = 2;
const CHOSEN = "#8dffc4";
/** By the value of `Line`, from 1. */
const LINES = ["Defenders", "Midfielders", "Forwards"];

export class FormationView extends View {
  ball = [0, 0];
  /** Two opposite corners. */
  region = [
    [-52.5, -34],
    [0, 34],
  ];
  /** @type {Set<number>} The shirt numbers that move together. */
  group = new Set();
  /** @type {import("./api.js").Answers["formation"]} */
  formation = { samples: [], around: [], positions: [] };
  #scope = byId("scope", HTMLSelectElement);
  #chips = Array.from({ length: 11 }, (_, index) => button("toggle", () => this.#toggle([index + 1])));
  #lineChips = LINES.map((name, index) => button("toggle", () => this.#toggle(this.#numbersIn(index + 1)), name));

  /** @param {import("./team.js").Team} team @param {import("./board.js").Board} board */
  constructor(team, board) {
    super(team, board, "formation", "formation-file", "attack");
    byId("homes", HTMLElement).append(...this.#chips);
    byId("lines", HTMLElement).append(...this.#lineChips);
    this.#scope.onchange = () => this.#moveBall(this.#inScope(this.ball));
    byId("sampling", HTMLElement).onclick = () => {
      const [sample, keepsMirror] = [this.#sampleAt(this.ball, 0), byId("mirror", HTMLInputElement).checked];
      if (sample < 0) return this.#edit("add a sample", { kind: "addSample", ball: this.ball, keepsMirror });
      return this.#edit("remove a sample", { kind: "removeSample", sample, keepsMirror });
    };
  }

  async load() {
    const { ball } = this;
    this.formation = await call("formation", { subject: { ...this.team.subject(this.path), drafts: {} }, ball });
    const { samples, positions } = this.formation;
    const [sample, hasBall] = [this.#sampleAt(ball, 0), samples.length > 1];
    const state = sample < 0 ? "between samples" : `sample ${sample + 1} of ${samples.length}`;
    const title = hasBall
      ? ["Ball at ", make("b", "", pointText(ball)), `, ${state}`]
      : ["The ball makes no difference here"];
    byId("sample", HTMLElement).replaceChildren(...title);
    const textContent = sample < 0 ? "Add a sample here" : "Remove this sample";
    Object.assign(byId("sampling", HTMLElement), { textContent, hidden: !hasBall });
    this.#scope.hidden = !hasBall;
    this.#chips.forEach((chip, index) => {
      chip.replaceChildren(make("b", "", `${index + 1}`), pointText(positions[index]));
      chip.hidden = this.#numbersIn(0).includes(index + 1);
    });
  }

  /** @param {number} line */
  #numbersIn(line) {
    return this.team.contents.lines.flatMap((own, index) => (own === line ? [index + 1] : []));
  }

  /** @param {number[]} numbers */
  #toggle(numbers) {
    const areIn = numbers.every((number) => this.group.has(number));
    for (const number of numbers) this.group[areIn ? "delete" : "add"](number);
    this.#chips.forEach((chip, index) => (chip.ariaPressed = `${this.group.has(index + 1)}`));
    this.#lineChips.forEach((chip, index) => {
      chip.ariaPressed = `${this.#numbersIn(index + 1).every((number) => this.group.has(number))}`;
    });
    this.board.redraw();
  }

  /** The nearest sample, or -1 if none is so near. @param {Point} point @param {number} metres */
  #sampleAt(point, metres) {
    const gaps = this.formation.samples.map((sample) => distance(sample, point));
    return Math.min(...gaps) <= metres ? gaps.indexOf(Math.min(...gaps)) : -1;
  }

  /** The nearest place to `point` at which the ball shows what a drag does. @param {Point} point */
  #inScope(point) {
    if (this.#scope.value !== "region") return point;
    const ends = (/** @type {number} */ axis) => this.region.map((corner) => corner[axis]);
    return point.map((metres, axis) => clamp(metres, Math.min(...ends(axis)), Math.max(...ends(axis))));
  }

  /** The samples that a drag changes. */
  #samples() {
    const { samples, around } = this.formation;
    if (this.#scope.value === "ball" || samples.length === 1) return around;
    return samples.flatMap((sample, index) => (distance(this.#inScope(sample), sample) ? [] : [index]));
  }

  /** @param {Point} ball */
  #moveBall(ball) {
    this.ball = ball;
    return this.refresh();
  }

  /** @param {string} label @param {object} change */
  #edit(label, change) {
    const { ball } = this;
    return this.change(label, change, () => this.#moveBall(ball));
  }

  /** @param {number} number */
  #moversWith(number) {
    return this.group.has(number) ? [...this.group].sort((one, other) => one - other) : [number];
  }

  /** The goalie is left out, since no formation places it. @param {number} radius @returns {Handle[]} */
  #drawPlayers(radius) {
    const { board } = this;
    const all = this.formation.positions.map((point, index) => ({
      number: index + 1,
      key: `home-${index + 1}`,
      point,
    }));
    const players = all.filter(({ number }) => !this.#numbersIn(0).includes(number));
    const held = players.find(({ key, point }) => board.placeOf(key, point) !== point);
    const shift = held?.point.map((metres, axis) => board.placeOf(held.key, held.point)[axis] - metres) ?? [0, 0];
    return players.map(({ number, key, point }) => {
      const isMoving = held && this.#moversWith(held.number).includes(number);
      const position = point.map((metres, axis) => metres + (isMoving ? shift[axis] : 0));
      if (this.group.has(number)) board.pitch.circle(position, radius * 1.6, { stroke: CHOSEN, width: radius * 0.2 });
      drawPlayer(board.pitch, { position, bodyDegrees: 0, flags: 0 }, number - 1, radius);
      /** @type {Handle["onDrop"]} */
      const onDrop = (from, to) => {
        const [numbers, samples] = [this.#moversWith(number), this.#samples()];
        const by = to.map((metres, axis) => Math.round((metres - from[axis]) * 10) / 10);
        const keepsMirror = byId("mirror", HTMLInputElement).checked;
        const label = `move ${numbers.join(", ")} at ${counted(samples.length, "sample")}`;
        return this.#edit(label, { kind: "shift", samples, numbers, by, keepsMirror });
      };
      return { key, name: `Number ${number}`, point, onDrop };
    });
  }

  /** @param {number} radius @returns {Handle[]} */
  #drawRegion(radius) {
    const [{ pitch }, [[x, y], [otherX, otherY]]] = [this.board, this.region];
    pitch.shape({ fill: CHOSEN, alpha: 0.12 }, (path) => path.rect(x, y, otherX - x, otherY - y));
    return this.region.map((point, corner) => {
      pitch.circle(point, radius * 0.6, { fill: CHOSEN });
      const onMove = (/** @type {Point} */ to) => {
        this.region[corner] = to;
        return this.#moveBall(this.#inScope(this.ball));
      };
      /** @type {Handle["onDrop"]} */
      const onDrop = (from, to) => this.noteMove("move the region's corner", from, to, onMove);
      return { key: `corner-${corner}`, name: "A corner of the region", point, onMove, onDrop };
    });
  }

  draw() {
    const [{ board }, { samples }] = [this, this.formation];
    const radius = board.begin();
    if (samples.length <= 1) return this.#drawPlayers(radius);
    const corners = this.#scope.value === "region" ? this.#drawRegion(radius) : [];
    for (const sample of samples) board.pitch.circle(sample, radius * 0.2, { fill: "#fff", alpha: 0.35 });
    for (const index of this.#samples()) board.pitch.circle(samples[index], radius * 0.35, { fill: CHOSEN });
    const players = this.#drawPlayers(radius);
    drawBall(board.pitch, this.ball, radius * 1.3);
    /** @type {Handle} */
    const ball = {
      key: "formation-ball",
      name: "The ball",
      point: this.ball,
      onMove: (to) => this.#moveBall(to),
      onDrop: (from, to, isByPointer) => {
        const end = (isByPointer && samples[this.#sampleAt(to, SNAP_METRES)]) || to;
        this.noteMove("move the ball", from, end, (point) => this.#moveBall(point));
        return this.#moveBall(end);
      },
    };
    return [ball, ...players, ...corners];
  }
}
