// The main picture: players, ball and view cones, under the scoreboard.

import { drawCandidates, drawWeights } from "./candidates.js";
import { byId } from "./dom.js";
import { FLAGS, momentText, numberOf, sideOf } from "./match.js";
import { drawBeliefs, drawField, drawTarget } from "./overlay.js";
import { INK, Pitch, TEAM_COLOURS, WARNING, along, distance, radians } from "./pitch.js";
import { drawPlan, setPiecesAt } from "./setpiece.js";

/**
 * @typedef {import("./match.js").Point} Point
 * @typedef {import("./match.js").PlayerFrame} PlayerFrame
 * @typedef {import("./replay.js").Replay} Replay
 */

export const GRASS = ["#1b5e3c", "#1e6742"];
const GOALIE_COLOURS = ["#ff9440", "#c4a8ff"];
const ZOOM = 2.6;
const TRAIL_CYCLES = 12;
/** In metres. What moves further in a cycle was placed there, and does not glide. */
const LONGEST_GLIDE = 4;

/**
 * The frame on show, with everything moved part of the way to the next.
 * @param {Replay} replay
 */
function glidingFrame({ match, index, position }) {
  const [frame, next] = [match.frame(index), match.frame(Math.min(index + 1, match.last))];
  /** @param {Point} from @param {Point} to */
  const glide = (from, to) =>
    distance(from, to) > LONGEST_GLIDE
      ? from
      : from.map((start, axis) => start + (to[axis] - start) * (position - index));
  frame.ball = glide(frame.ball, next.ball);
  frame.players.forEach((player, each) => (player.position = glide(player.position, next.players[each].position)));
  return frame;
}

/** @param {Pitch} pitch @param {PlayerFrame} player @param {number} length @param {string} fill @param {number} alpha */
function drawCone(pitch, { position: [x, y], bodyDegrees, neckDegrees, viewDegrees }, length, fill, alpha) {
  const [gaze, half] = [radians(bodyDegrees + neckDegrees), radians(viewDegrees / 2)];
  pitch.shape({ fill, alpha }, (path) => {
    path.moveTo(x, y);
    path.arc(x, y, length, gaze - half, gaze + half);
  });
}

/**
 * @param {Pitch} pitch @param {Pick<PlayerFrame, "position" | "bodyDegrees" | "flags">} player
 * @param {number} index @param {number} radius
 */
export function drawPlayer(pitch, { position, bodyDegrees, flags }, index, radius) {
  const [x, y] = position;
  const heading = radians(bodyDegrees);
  const fill = (flags & FLAGS.goalie ? GOALIE_COLOURS : TEAM_COLOURS)[sideOf(index)];
  const stroke = flags & FLAGS.tackle ? WARNING : flags & FLAGS.kick ? "#fff" : INK;
  // A drop, whose point shows the way that the body faces.
  pitch.shape({ fill, stroke, width: radius * (stroke === INK ? 0.1 : 0.24) }, (path) => {
    const [tipX, tipY] = along(position, heading, radius * 1.45);
    path.arc(x, y, radius, heading + 0.7, heading - 0.7);
    path.lineTo(tipX, tipY);
    path.closePath();
  });
  pitch.label(`${numberOf(index)}`, position, radius * 1.25, INK);
  if (flags & FLAGS.yellowCard) {
    const card = { fill: "#fff200", stroke: INK, width: radius * 0.07 };
    pitch.shape(card, (path) => path.rect(x + radius * 0.6, y - radius * 1.4, radius * 0.55, radius * 0.8));
  }
}

/** @param {Pitch} pitch @param {Point} ball @param {number} radius Of a player. */
export function drawBall(pitch, ball, radius) {
  pitch.circle(ball, radius * 0.48, { fill: "#fff", stroke: INK, width: radius * 0.14 });
}

/** @param {Pitch} pitch @param {Replay} replay @param {Point} ball @param {number} radius */
function drawTrail(pitch, { match, index }, ball, radius) {
  for (let age = 0, later = ball; age < TRAIL_CYCLES && age <= index; age++) {
    const earlier = match.ball(index - age);
    if (distance(earlier, later) > LONGEST_GLIDE) return;
    const freshness = 1 - age / TRAIL_CYCLES;
    pitch.line([later, earlier], { stroke: "#fff", width: radius * 0.4 * freshness, alpha: 0.35 * freshness });
    later = earlier;
  }
}

/**
 * @param {Pitch} pitch @param {Replay} replay @param {import("./trace.js").Traces} traces
 * @param {{zoom: number, centre: Point}} wideShot What is shown while it is not zoomed in.
 */
export function drawScene(pitch, replay, traces, wideShot = { zoom: 1, centre: [0, 0] }) {
  const { layers, player: chosen } = replay;
  const frame = glidingFrame(replay);
  const focus = chosen === null ? frame.ball : frame.players[chosen].position;
  const { zoom, centre } = layers.zoom ? { zoom: ZOOM, centre: focus } : wideShot;
  pitch.begin(GRASS, zoom, centre);
  pitch.markings(0.6);
  // Larger than life, so that the numbers can be read at any size.
  const radius = Math.max(layers.zoom ? 0.7 : 1.15, 6.5 / pitch.scale);
  frame.players.forEach((player, index) => {
    if (!player.isPlaying || !layers.cones) return;
    if (index === chosen) drawCone(pitch, player, 30, "#fff", 0.09);
    else drawCone(pitch, player, radius * 3.6, TEAM_COLOURS[sideOf(index)], 0.13);
  });
  drawTrail(pitch, replay, frame.ball, radius);
  if (layers.plan) for (const piece of setPiecesAt(replay, traces).pieces) drawPlan(pitch, piece, frame, radius);
  const decision = chosen === null ? "untraced" : traces.decision(chosen, frame);
  if (chosen !== null && typeof decision === "object") {
    if (layers.field) drawField(pitch, decision);
    if (layers.beliefs) drawBeliefs(pitch, decision, frame, sideOf(chosen), radius);
    if (layers.candidates) drawCandidates(pitch, decision, replay.candidate, radius);
    drawTarget(pitch, decision, radius);
  }
  frame.players.forEach((player, index) => player.isPlaying && drawPlayer(pitch, player, index, radius));
  if (chosen !== null && frame.players[chosen].isPlaying) {
    pitch.circle(focus, radius * 1.7, { stroke: "#fff", width: radius * 0.16 });
    drawPlayer(pitch, frame.players[chosen], chosen, radius);
  }
  drawBall(pitch, frame.ball, radius);
  if (layers.candidates && typeof decision === "object") {
    const places = frame.players.filter(({ isPlaying }) => isPlaying).map(({ position }) => position);
    drawWeights(pitch, decision, replay.candidate, radius, places);
  }
}

/** @param {Replay} replay */
function drawScoreboard({ match, index }) {
  const frame = match.frame(index);
  const seconds = Math.floor(frame.time / 10);
  const shootOut = frame.penalties.some(Boolean) ? ` (${frame.penalties.join("–")})` : "";
  byId("score", HTMLElement).textContent = frame.goals.join(" – ") + shootOut;
  byId("clock", HTMLElement).textContent = `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")}`;
  byId("cycle", HTMLElement).textContent = `cycle ${momentText(frame)}`;
  const side = ["_l", "_r"].indexOf(frame.mode.slice(-2));
  const words = (side < 0 ? frame.mode : frame.mode.slice(0, -2)).replaceAll("_", " ");
  Object.assign(byId("mode", HTMLElement), {
    className: side < 0 ? "" : `side-${side}`,
    textContent: words[0].toUpperCase() + words.slice(1) + (side < 0 ? "" : `: ${match.names[side]}`),
  });
}

/** @param {Replay} replay @param {import("./trace.js").Traces} traces */
export function setUpScene(replay, traces) {
  const { match } = replay;
  const pitch = new Pitch(byId("pitch", HTMLCanvasElement));
  /** @param {MouseEvent} event */
  const playerUnder = (event) =>
    pitch.nearest(
      event,
      glidingFrame(replay).players.map((player) => (player.isPlaying ? player.position : null)),
    );
  pitch.canvas.onclick = (event) => replay.select(playerUnder(event) < 0 ? null : playerUnder(event));
  pitch.canvas.onmousemove = (event) => (pitch.canvas.style.cursor = playerUnder(event) < 0 ? "" : "pointer");
  match.names.forEach((name, side) => (byId(`name-${side}`, HTMLElement).textContent = name));
  document.title = `${match.names[0]} ${match.isGrowing ? "–" : match.frame(match.last).goals.join("–")} ${match.names[1]}`;
  replay.views.push(
    () => drawScene(pitch, replay, traces),
    () => drawScoreboard(replay),
  );
}
