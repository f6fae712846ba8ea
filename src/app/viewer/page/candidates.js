// What a player could have done: arrows on the pitch, and the table that goes with them.

import { make } from "./dom.js";
import { INK, WARNING, along, distance } from "./pitch.js";

/**
 * @typedef {import("./pitch.js").Pitch} Pitch
 * @typedef {import("./trace.js").Candidate} Candidate
 * @typedef {import("./trace.js").Decision} Decision
 */

const KICKING_SKILLS = ["Pass", "Kick_Goal", "Advance_towards_Goal", "Hold", "Clear", "Set_Piece_Kick"];
/** The other names by which rules know two skills, which fit the table better. */
const SHORT_NAMES = new Map([
  ["Kick_Goal", "Shoot"],
  ["Advance_towards_Goal", "Dribble"],
]);
const CANDIDATE_COLOURS = { chosen: "#8dffc4", plain: "#fff", forbidden: WARNING, pointed: "#ff9cf2" };

/** @param {Candidate} candidate @param {boolean} isPointedAt */
function colourOf({ isChosen, weight }, isPointedAt) {
  return CANDIDATE_COLOURS[isPointedAt ? "pointed" : isChosen ? "chosen" : weight === null ? "forbidden" : "plain"];
}

/** @param {Candidate} candidate @param {Decision} decision */
const startOf = ({ name }, { ball, position }) => (KICKING_SKILLS.includes(name) && ball ? ball : position);

/** @param {Candidate} candidate @param {Decision} decision */
function bearingOf(candidate, decision) {
  const [x, y] = startOf(candidate, decision);
  return Math.atan2(candidate.target[1] - y, candidate.target[0] - x);
}

/**
 * A kick is a solid arrow, a run a dashed one, and a mark a square round its opponent. The heavier, the bolder.
 * @param {Pitch} pitch @param {Decision} decision @param {number | null} pointed @param {number} radius
 */
export function drawCandidates(pitch, decision, pointed, radius) {
  const { candidates } = decision;
  const order = [...candidates.keys()]
    .reverse()
    .sort((one, other) => Number(one === pointed) - Number(other === pointed));
  for (const rank of order) {
    const candidate = candidates[rank];
    const { name, target, weight, isChosen } = candidate;
    const [start, bearing] = [startOf(candidate, decision), bearingOf(candidate, decision)];
    const isBold = isChosen || rank === pointed;
    const heaviness = 1 - rank / candidates.length;
    const paint = {
      stroke: colourOf(candidate, rank === pointed),
      width: radius * (isBold ? 0.26 : 0.07 + 0.06 * heaviness),
      alpha: isBold ? 1 : (weight === null ? 0.9 : 0.35 + 0.5 * heaviness) * (pointed === null ? 1 : 0.45),
    };
    const dashed = { ...paint, dash: KICKING_SKILLS.includes(name) ? [] : [radius * 0.4, radius * 0.45] };
    if (name === "Mark") {
      const half = radius * 1.5;
      pitch.line([start, target], dashed);
      pitch.shape(paint, (path) => path.rect(target[0] - half, target[1] - half, 2 * half, 2 * half));
    } else if (distance(start, target) > radius) {
      pitch.arrow(start, target, radius * (isBold ? 1 : 0.7), dashed);
    }
    if (weight !== null) continue;
    const middle = along(start, bearing, distance(start, target) * 0.65);
    for (const angle of [bearing - Math.PI / 4, bearing + Math.PI / 4]) {
      const stroke = [along(middle, angle, -0.7 * radius), along(middle, angle, 0.7 * radius)];
      pitch.line(stroke, { ...paint, width: radius * 0.2 });
    }
  }
}

/**
 * Each weight stands beyond its arrow's tip, unless a heavier one is there already.
 * @param {Pitch} pitch @param {Decision} decision @param {number | null} pointed @param {number} radius
 * @param {import("./match.js").Point[]} players Their places, which a weight moves on a little to leave in sight.
 */
export function drawWeights(pitch, decision, pointed, radius, players) {
  const { candidates, position } = decision;
  const height = Math.min(12 / pitch.scale, radius * 1.4);
  const taken = [position];
  const hidesPlayer = (/** @type {number[]} */ [x, y]) =>
    players.some(
      (player) => Math.abs(player[0] - x) < 1.4 * height + radius && Math.abs(player[1] - y) < height + radius,
    );
  for (const rank of new Set([pointed ?? 0, ...candidates.keys()])) {
    const candidate = candidates.at(rank);
    if (!candidate || candidate.weight === null) continue;
    const [start, isBold] = [startOf(candidate, decision), candidate.isChosen || rank === pointed];
    const reach = Math.max(distance(start, candidate.target), radius) + (candidate.name === "Mark" ? radius : 0);
    const places = [2, 3, 4, 5].map((steps) => along(start, bearingOf(candidate, decision), reach + steps * height));
    const place = places.find((each) => !hidesPlayer(each)) ?? places[0];
    const isCrowded = taken.some(
      ([x, y]) => Math.abs(x - place[0]) < 3 * height && Math.abs(y - place[1]) < 1.5 * height,
    );
    if (isCrowded && rank !== (pointed ?? 0)) continue;
    taken.push(place);
    const colour = colourOf(candidate, rank === pointed);
    pitch.tag(candidate.weight.toFixed(2), place, height, isBold ? INK : colour, isBold ? colour : "#0d1217b0");
  }
}

/** @param {import("./trace.js").Rule} rule */
export const ruleName = ({ text, file, line }) => /^(\w+)\s*:/.exec(text)?.[1] ?? `${file}:${line}`;

/** @param {Candidate["effects"][number]} effect */
function effectNote({ rule, amount }) {
  const change = amount === null ? "forbidden by" : `${amount > 0 ? "+" : "−"}${Math.abs(amount).toFixed(2)}`;
  const note = make(
    "span",
    "",
    make("b", amount !== null && amount > 0 ? "raised" : "sunk", change),
    ` ${ruleName(rule)}`,
  );
  return Object.assign(note, { title: rule.text });
}

/** Such as "Pass to 9". @param {Candidate} candidate */
export function candidateName({ name, player }) {
  const whom = player ? ` ${KICKING_SKILLS.includes(name) ? "to" : "their"} ${player}` : "";
  return (SHORT_NAMES.get(name) ?? name) + whom;
}

/** @param {Decision} decision @param {import("./replay.js").Replay} replay */
export function candidateTable({ candidates }, replay) {
  const headings = ["Skill", "Chance", "Worth", "Weight"].map((heading) => make("th", "", heading));
  const groups = candidates.map((candidate, rank) => {
    const { chance, worth, weight, isChosen, effects } = candidate;
    const cells = [
      candidateName(candidate),
      `${Math.round(chance * 100)}%`,
      worth.toFixed(3),
      weight?.toFixed(2) ?? "–",
    ];
    const className = isChosen ? "winner" : weight === null ? "forbidden" : "";
    const group = make("tbody", className, make("tr", "", ...cells.map((cell) => make("td", "", cell))));
    if (effects.length) {
      const notes = make("td", "", ...effects.map(effectNote));
      group.append(make("tr", "effect", Object.assign(notes, { colSpan: cells.length })));
    }
    group.tabIndex = 0;
    group.onmouseenter = group.onfocus = () => replay.highlight(rank);
    group.onmouseleave = group.onblur = () => replay.highlight(null);
    return group;
  });
  const table = make("table", "figures", make("thead", "", make("tr", "", ...headings)), ...groups);
  return Object.assign(table, { id: "candidates" });
}
