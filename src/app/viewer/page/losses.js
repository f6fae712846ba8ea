// Where a team loses the ball and how it concedes: two maps, each with its list.

import { byId, make } from "./dom.js";
import { momentText, numberOf } from "./match.js";
import { TEAM_COLOURS, WARNING } from "./pitch.js";

/**
 * @typedef {import("./match.js").Match} Match
 * @typedef {import("./match.js").MatchEvent} MatchEvent
 * @typedef {import("./pitch.js").Pitch} Pitch
 * @typedef {MatchEvent & {loss: MatchEvent | undefined}} Conceded A goal, and the lost ball that led to it.
 */

const THIRDS = ["own third", "middle third", "final third"];
const THIRD_METRES = 17.5;
/** A goal that comes later than this is not put down to the lost ball. */
const LONGEST_COUNTER_CYCLES = 200;

/** As the team that the event belongs to sees it. @param {MatchEvent} event */
function thirdOf({ side, from }) {
  const x = side ? -from[0] : from[0];
  return THIRDS[Number(x > -THIRD_METRES) + Number(x > THIRD_METRES)];
}

/** @param {Match} match @param {number} side @returns {Conceded[]} */
export function concededBy({ data: { events } }, side) {
  const goals = events.filter((event) => event.kind === "goal" && event.side !== side);
  return goals.map((goal) => {
    const last = events.findLast((event) => event.frame < goal.frame && (event.side === side || event.kind === "goal"));
    return {
      ...goal,
      loss: last?.kind === "lost" && goal.frame - last.frame <= LONGEST_COUNTER_CYCLES ? last : undefined,
    };
  });
}

/** @param {Pitch} pitch @param {MatchEvent} loss @param {boolean} hasCostGoal */
export function drawLoss(pitch, { side, from, to }, hasCostGoal) {
  const colour = hasCostGoal ? WARNING : TEAM_COLOURS[side];
  pitch.line([from, to], { stroke: colour, width: 0.2, alpha: 0.45 });
  pitch.circle(from, hasCostGoal ? 1.3 : 0.8, { fill: colour, alpha: 0.9 });
}

/**
 * @param {Match} match @param {MatchEvent[]} losses @param {Conceded[]} goals
 * @param {(event: MatchEvent) => void} show
 */
export function listLosses(match, losses, goals, show) {
  /** @param {MatchEvent} event @param {string} text */
  const link = (event, text) =>
    Object.assign(make("button", "", make("b", "", momentText(match.frame(event.frame))), text), {
      onclick: () => show(event),
    });
  /** @param {MatchEvent} loss */
  const lossText = (loss) => {
    const isPass = match.data.events.some(({ kind, frame }) => kind === "stray" && frame === loss.frame);
    return `#${numberOf(loss.player ?? 0)} ${isPass ? "passed it away" : "lost it"} in the ${thirdOf(loss)}`;
  };
  const counts = THIRDS.map((third) => `${losses.filter((loss) => thirdOf(loss) === third).length} in the ${third}`);
  byId("loss-counts", HTMLElement).textContent = `${counts.join(", ")}.`;
  const lossRows = losses.map((loss) =>
    make("li", goals.some((goal) => goal.loss === loss) ? "costly" : "", link(loss, lossText(loss))),
  );
  const goalRows = goals.map((goal) => {
    const scorer = goal.player === null ? "An own goal" : match.playerName(goal.player);
    const cause = goal.loss ? [link(goal.loss, `after ${lossText(goal.loss)}`)] : [];
    return make("li", "", link(goal, scorer + (goal.isDeflected ? ", deflected" : "")), ...cause);
  });
  const none = () => [make("li", "note", "None")];
  byId("loss-list", HTMLElement).replaceChildren(...(lossRows.length ? lossRows : none()));
  byId("conceded-list", HTMLElement).replaceChildren(...(goalRows.length ? goalRows : none()));
}
