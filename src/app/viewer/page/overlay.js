// Draws one player's decision on the pitch.

import { TEAM_COLOURS, WARNING, along, radians } from "./pitch.js";

/**
 * @typedef {import("./pitch.js").Pitch} Pitch
 * @typedef {import("./trace.js").Decision} Decision
 */

const SOUGHT = "#8dffc4";

/** @param {Pitch} pitch @param {Decision} decision */
export function drawField(pitch, { field, position, bodyDegrees }) {
  const heading = radians(bodyDegrees);
  for (const { offset, activity } of field) {
    const place = along(along(position, heading, offset[0]), heading + Math.PI / 2, offset[1]);
    const [fill, size] = [activity < 0 ? WARNING : activity > 0 ? SOUGHT : "#fff", Math.abs(activity)];
    pitch.circle(place, 0.1 + 0.22 * size, { fill, alpha: 0.2 + 0.65 * size });
  }
}

/**
 * Dashed rings where the player took things to be, each tied to the truth.
 * @param {Pitch} pitch @param {Decision} decision @param {import("./match.js").Frame} frame
 * @param {number} side The player's. @param {number} radius Of a player on the pitch.
 */
export function drawBeliefs(pitch, decision, frame, side, radius) {
  const ring = { width: radius * 0.13, dash: [radius * 0.3, radius * 0.32], alpha: 0.9 };
  const tie = { width: radius * 0.08, alpha: 0.55 };
  pitch.circle(decision.position, radius, { ...ring, stroke: "#fff" });
  for (const { isTeamMate, number, position } of decision.players) {
    const team = isTeamMate ? side : 1 - side;
    const truth = number ? frame.players[team * 11 + number - 1] : undefined;
    const stroke = TEAM_COLOURS[team];
    if (truth?.isPlaying) pitch.line([position, truth.position], { ...tie, stroke });
    pitch.circle(position, radius, { ...ring, stroke, fill: "#0d121740" });
    pitch.label(number ? `${number}` : "?", position, radius, stroke);
  }
  if (decision.ball) {
    pitch.line([decision.ball, frame.ball], { ...tie, stroke: "#fff" });
    pitch.circle(decision.ball, radius * 0.6, { ...ring, stroke: "#fff" });
  }
}

/** @param {Pitch} pitch @param {Decision} decision @param {number} radius */
export function drawTarget(pitch, { target, position }, radius) {
  if (!target) return;
  const paint = { stroke: "#fff", width: radius * 0.13 };
  pitch.line([position, target], { ...paint, dash: [radius * 0.1, radius * 0.45] });
  pitch.circle(target, radius * 0.55, paint);
  for (const angle of [0, Math.PI / 2]) {
    pitch.line([along(target, angle, radius * -0.9), along(target, angle, radius * 0.9)], paint);
  }
}
