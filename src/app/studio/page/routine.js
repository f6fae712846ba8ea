// A set piece on the board: where each role waits, its runs, and the planned kicks.

import { byId, clamp, make } from "../../viewer/page/dom.js";
import { INK, TEAM_COLOURS, WARNING, along, distance } from "../../viewer/page/pitch.js";
import { drawBall } from "../../viewer/page/scene.js";
import { call } from "./api.js";
import { Camera } from "./camera.js";
import { counted } from "./notices.js";
import { stemOf } from "./team.js";
import { View } from "./view.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {import("./board.js").Handle} Handle
 */

const THEIR_GOAL = [52.5, 0];
/** Until it is moved, the line from which `by_line` places are measured is drawn this far beyond the ball. */
const LINE_LEAD_METRES = 14;

export class RoutineView extends View {
  /** @type {import("./api.js").Routine} */
  routine = { isOurs: true, zone: [], parts: [], kicks: [] };
  ball = [0, 0];
  lineX = 0;
  camera = new Camera();
  part = 0;
  #framed = "";

  /** @param {import("./team.js").Team} team @param {import("./board.js").Board} board */
  constructor(team, board) {
    super(team, board, "routine", "routine-file", "corner");
    byId("add-role", HTMLElement).onclick = async () => {
      await this.change("add a role", { kind: "role", to: this.#freePlaceNear(this.camera.centre) });
      this.#pick(this.routine.parts.length - 1);
    };
    byId("add-run", HTMLElement).onclick = () =>
      this.change("add a run", {
        kind: "run",
        part: this.part,
        to: this.#freePlaceNear(this.#routes()[this.part]?.[0] ?? this.ball),
      });
  }

  async load() {
    const path = this.path;
    this.routine = await call("routine", this.team.subject(path));
    // The picture keeps still while one routine is being edited.
    const subject = JSON.stringify([stemOf(path), this.routine.zone]);
    if (subject !== this.#framed) this.#frame();
    else this.camera.keepInSight(this.#points());
    this.#framed = subject;
    this.#pick(Math.min(this.part, this.routine.parts.length - 1));
  }

  #frame() {
    const { zone, isOurs, parts } = this.routine;
    this.ball = zone[0].map((least, axis) => (least + zone[1][axis]) / 2);
    const [x] = this.ball;
    this.lineX = isOurs ? Math.max(x, clamp(x + LINE_LEAD_METRES, 0, 42)) : clamp(x - LINE_LEAD_METRES, -46, 0);
    this.part = Number(isOurs && parts.length > 1);
    this.camera.frame(this.#points());
  }

  /** @param {number} part */
  #pick(part) {
    this.part = part;
    const { name, places, isTaker, idleRuns, mostRuns } = this.routine.parts[part];
    const runs = places.length - Number(!isTaker);
    const idle = idleRuns.length ? `. ${counted(idleRuns.length, "run")}, in red, can never start` : "";
    byId("role", HTMLElement).replaceChildren(
      make("b", "", name),
      ` has ${runs ? counted(runs, "run") : "no run"}`,
      idle,
    );
    Object.assign(byId("add-run", HTMLElement), {
      hidden: !this.routine.isOurs || runs >= mostRuns,
      textContent: `Add a run for ${name}`,
    });
    this.board.redraw();
  }

  /** @param {Point} point */
  #freePlaceNear(point) {
    const taken = this.#points();
    const ring = Array.from({ length: 12 }, (_, step) => along(point, (step * Math.PI) / 6, 7).map(Math.round));
    const room = (/** @type {Point} */ place) => Math.min(...taken.map((other) => distance(other, place)));
    const inside = ring.map(([x, y]) => [clamp(x, -51, 51), clamp(y, -32, 32)]);
    return inside.sort((one, other) => room(other) - room(one))[0];
  }

  /** @param {import("./api.js").Place} place */
  #pointOf({ origin, offset }) {
    const start = { pitch: [0, 0], ball: this.ball, line: [this.lineX, 0] }[origin];
    return [clamp(start[0] + offset[0], -57, 57), clamp(start[1] + offset[1], -39, 39)];
  }

  /** For each part, where it starts and then where each run ends. */
  #routes() {
    return this.routine.parts.map(({ isTaker, places }, part) => [
      ...(isTaker ? [this.ball] : []),
      ...places.map((place, index) => this.board.placeOf(`place-${part}-${index}`, this.#pointOf(place))),
    ]);
  }

  #points() {
    return [this.ball, ...this.#routes().flat()];
  }

  /** @param {number} radius */
  #drawPlan(radius) {
    const [{ pitch }, { parts, kicks }, routes] = [this.board, this.routine, this.#routes()];
    const colour = TEAM_COLOURS[0];
    const end = (/** @type {number} */ part) => routes[part][routes[part].length - 1];
    for (const { kicker, receiver, aim } of kicks) {
      const from = parts[kicker].isTaker ? this.ball : end(kicker);
      const to = aim ? this.#pointOf(aim) : receiver === null ? THEIR_GOAL : end(receiver);
      const tip = along(to, Math.atan2(from[1] - to[1], from[0] - to[0]), radius * 1.2);
      pitch.arrow(from, tip, radius * 0.8, {
        stroke: "#fff",
        width: radius * 0.16,
        dash: [radius * 0.4, radius * 0.45],
      });
    }
    routes.forEach((route, part) => {
      const reach = part === this.part ? parts[part].markingMetres : 0;
      if (reach) pitch.circle(route[0], reach, { fill: colour, alpha: 0.16 });
      route.slice(1).forEach((to, run) => {
        const isIdle = parts[part].idleRuns.includes(run + Number(!parts[part].isTaker));
        pitch.arrow(route[run], to, radius, { stroke: isIdle ? WARNING : colour, width: radius * 0.26 });
      });
    });
    routes.forEach(([[x, y]], part) => {
      const isPicked = part === this.part;
      pitch.circle([x, y], radius * 0.8, {
        fill: colour,
        stroke: isPicked ? "#fff" : INK,
        width: radius * (isPicked ? 0.26 : 0.1),
      });
      pitch.tag(
        parts[part].name,
        [x, y - radius * 1.8],
        radius * 1.15,
        isPicked ? INK : "#fff",
        isPicked ? colour : "#0d1217b0",
      );
    });
  }

  draw() {
    const [{ board }, { zone, parts }] = [this, this.routine];
    const radius = board.begin(this.camera.zoom, this.camera.centre);
    if (!parts.length) return [];
    const moveBall = (/** @type {Point} */ to) =>
      (this.ball = to.map((at, axis) => clamp(at, zone[0][axis], zone[1][axis])));
    /** @type {Handle[]} */
    const handles = [
      {
        key: "routine-ball",
        name: "The ball",
        point: this.ball,
        onPick: () => this.routine.isOurs && this.#pick(0),
        onMove: moveBall,
        onDrop: (from) => this.noteMove("move the ball", from, this.ball, moveBall),
      },
    ];
    if (parts.some(({ places }) => places.some(({ origin }) => origin === "line"))) {
      const [name, point] = [
        this.routine.isOurs ? "The offside line" : "Our back line",
        [this.lineX, this.ball[1] - 4],
      ];
      const ends = [-34, 34].map((y) => [this.lineX, y]);
      board.pitch.line(ends, { stroke: TEAM_COLOURS[1], width: radius * 0.16, dash: [radius, radius * 0.6] });
      board.pitch.circle(point, radius * 0.5, { fill: TEAM_COLOURS[1] });
      const onMove = (/** @type {Point} */ [x]) => (this.lineX = x);
      handles.push({
        key: "line",
        name,
        point,
        onMove,
        onDrop: (from, to) => this.noteMove("move the line", from, to, onMove),
      });
    }
    this.#drawPlan(radius);
    drawBall(board.pitch, this.ball, radius);
    const places = parts.flatMap(({ name, isTaker, places }, part) =>
      places.map((place, index) => ({
        key: `place-${part}-${index}`,
        name: index || isTaker ? `${name}'s run` : name,
        point: this.#pointOf(place),
        onPick: () => this.#pick(part),
        onDrop: (/** @type {Point} */ from, /** @type {Point} */ to) =>
          this.change(`move ${name}`, { kind: "place", part, index, from, to }),
      })),
    );
    return [...handles, ...places];
  }
}
