// The set pieces under way: their plans on the pitch, their names, and why they ended.

import { byId, make } from "./dom.js";
import { FLAGS, momentText, sideOf } from "./match.js";
import { INK, TEAM_COLOURS, distance } from "./pitch.js";

/**
 * @typedef {import("./replay.js").Replay} Replay
 * @typedef {import("./trace.js").Traces} Traces
 * @typedef {NonNullable<import("./trace.js").Decision["setPiece"]> & {player: number}} SetPiece
 *   As that player knows it.
 */

/** Traces are searched for set pieces only this long after a restart, which spares unpacking all 22 in open play. */
const SET_PIECE_CYCLES = 120;
/** The reasons that only the player on the ball knows. */
const KICKERS_ENDING = /planned kick/;

/**
 * One team's set piece, from the views of all its players. A reason that the kicker alone knows counts most.
 * Otherwise the routine is over when most of them think so.
 * @param {SetPiece[]} views @param {number | null} selected
 */
function agreedView(views, selected) {
  /** @param {SetPiece} view */
  const support = ({ name, ending, player }) =>
    (KICKERS_ENDING.test(ending) ? 100 : 0) +
    views.filter((other) => other.name === name && other.ending === ending).length +
    (player === selected ? 0.5 : 0);
  return views.toSorted((one, other) => support(other) - support(one)).slice(0, 1);
}

/**
 * Who chose a kick in which frame, between two frames.
 * @param {import("./match.js").Match} match @param {number} first @param {number} last
 */
function kicksBetween(match, first, last) {
  const kicks = [];
  for (let index = first; index < last; index++) {
    const frame = match.frame(index);
    const player = frame.players.findIndex(({ flags }) => flags & FLAGS.kick);
    if (player >= 0) kicks.push({ player, frame });
  }
  return kicks;
}

/**
 * At most one for each team. They are not all known until the traces have been unpacked.
 * @param {Replay} replay @param {Traces} traces
 */
export function setPiecesAt({ match, index, player: selected }, traces) {
  const frame = match.frame(index);
  const isInPlay = frame.mode === "play_on";
  const restart = match.restarts.findLast((at) => isInPlay && at < index && index <= at + SET_PIECE_CYCLES);
  const players = [...traces.byPlayer.keys()].filter(
    (player) => !isInPlay || restart !== undefined || player === selected,
  );
  let areAllKnown = true;
  /** @param {{player: number, frame: import("./match.js").Frame}} witness */
  const viewOf = ({ player, frame }) => {
    const decision = traces.decision(player, frame);
    areAllKnown &&= decision !== "opening";
    return typeof decision === "object" && decision.setPiece ? [{ ...decision.setPiece, player }] : [];
  };
  const views = players.flatMap((player) => viewOf({ player, frame }));
  // A kicker may have forgotten its reason while the others still follow the plan.
  const reasons = (views.length ? kicksBetween(match, restart ?? index, index) : [])
    .flatMap(viewOf)
    .filter(({ ending }) => KICKERS_ENDING.test(ending));
  const pieces = [0, 1].flatMap((side) => {
    /** @param {SetPiece} view */
    const isOfSide = ({ player }) => sideOf(player) === side;
    return views.some(isOfSide) ? agreedView([...reasons, ...views].filter(isOfSide), selected) : [];
  });
  return { pieces, areAllKnown };
}

/**
 * A numbered diamond where each player is to wait, tied to where it is, and broad arrows for its runs.
 * @param {import("./pitch.js").Pitch} pitch @param {SetPiece} piece @param {import("./match.js").Frame} frame
 * @param {number} radius
 */
export function drawPlan(pitch, { player, routes, ending }, frame, radius) {
  const side = sideOf(player);
  const [stroke, alpha, half] = [TEAM_COLOURS[side], ending ? 0.5 : 0.9, radius * 1.25];
  for (const [number, places] of routes) {
    const [[x, y], ...runs] = places;
    runs.forEach((end, run) => pitch.arrow(places[run], end, radius, { stroke, width: radius * 0.24, alpha }));
    const truth = frame.players[side * 11 + number - 1];
    if (truth?.isPlaying) {
      const [nearest] = places.toSorted(
        (one, other) => distance(one, truth.position) - distance(other, truth.position),
      );
      const dash = [0, radius * 0.35];
      pitch.line([nearest, truth.position], { stroke, width: radius * 0.14, dash, alpha: alpha * 0.8 });
    }
    const corners = [
      [x - half, y],
      [x, y - half],
      [x + half, y],
      [x, y + half],
      [x - half, y],
    ];
    pitch.line(corners, { stroke, fill: INK, width: radius * 0.12, alpha });
    pitch.label(`${number}`, [x, y], radius * 1.05, stroke);
  }
}

/** @param {Replay} replay @param {Traces} traces */
export function setUpSetPieces(replay, traces) {
  const banner = byId("set-pieces", HTMLElement);
  replay.views.push(() => {
    const { match, index } = replay;
    const { pieces, areAllKnown } = setPiecesAt(replay, traces);
    const lines = pieces.map(({ player, name, ending }) => {
      const witness = KICKERS_ENDING.test(ending) ? ` (${match.playerName(player)})` : "";
      const state = make("span", "", (ending || "under way") + witness);
      return make("p", `side-${sideOf(player)}`, "Set piece ", make("b", "", name), ", ", state);
    });
    banner.replaceChildren(...lines);
    banner.className = match.ball(index)[0] < 0 ? "right" : "";
    banner.dataset.shows = areAllKnown ? momentText(match.frame(index)) : "";
  });
}
