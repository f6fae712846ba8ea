// Why a player chose what it did, in a sentence.

import { candidateName, ruleName } from "./candidates.js";

/**
 * @typedef {import("./trace.js").Candidate} Candidate
 * @typedef {import("./trace.js").Decision} Decision
 */

/** What a candidate's worth of one goal adds to its weight. */
const WEIGHT_PER_GOAL = 10;

/** @param {number} share */
const percent = (share) => `${Math.round(share * 100)}%`;

/** The part of its weight that did most to put `chosen` ahead. @param {Candidate} chosen @param {Candidate} next @param {Decision} decision */
function advantage(chosen, next, { acts }) {
  const [name, otherName] = [chosen, next].map(candidateName);
  const other = name === otherName ? `another ${otherName}` : otherName;
  const [own, others] = [chosen, next].map(({ name }) => acts.find((act) => act.name === name)?.priority ?? 0);
  const [lead, worth] = [(chosen.weight ?? 0) - (next.weight ?? 0), WEIGHT_PER_GOAL * (chosen.worth - next.worth)];
  const rules = lead - worth - (own - others);
  if (lead <= 0) return `it weighed about the same as ${other}`;
  if (own - others > Math.max(worth, rules)) {
    return `its skill has a higher priority than ${other}, ${own.toFixed(2)} against ${others.toFixed(2)}`;
  }
  // Less than this is the rounding of the trace.
  if (rules > Math.max(worth, 0.02)) return `the rules together gave it ${rules.toFixed(2)} more weight than ${other}`;
  const [chance, otherChance] = [chosen.chance, next.chance].map(percent);
  const cause =
    chosen.chance > next.chance
      ? `it was likelier to succeed, ${chance} against ${otherChance}`
      : chance === otherChance
        ? `it gains more at the same chance of ${chance}`
        : `it gains more if it succeeds, though its chance was ${chance} against ${otherChance}`;
  return `it was worth ${chosen.worth.toFixed(3)} goals against ${next.worth.toFixed(3)} for ${other}, as ${cause}`;
}

/** @param {Decision} decision */
export function reasonFor(decision) {
  const { acts, candidates, fired, tellsDecidingRules } = decision;
  const [winner, chosen] = [acts.find(({ isWinner }) => isWinner), candidates.find(({ isChosen }) => isChosen)];
  if (!winner) return "It chose nothing, since no skill was ready.";
  const choice = chosen ? candidateName(chosen) : winner.name;
  if (!tellsDecidingRules) return `It chose ${choice}, the heaviest skill. This trace is too old to say more.`;
  const deciding = fired.filter(({ isDeciding }) => isDeciding).map(ruleName);
  if (deciding.length) {
    const [rules, them] = deciding.length > 1 ? ["The rules", "any one of them"] : ["The rule", "it"];
    const names = new Intl.ListFormat("en-GB").format(deciding);
    return `${rules} ${names} decided on this ${choice}: without ${them}, the player would have acted otherwise.`;
  }
  const next = candidates.find(({ isChosen, weight }) => !isChosen && weight !== null);
  const cause = chosen && next ? advantage(chosen, next, decision) : "nothing else could be chosen";
  return `No rule decided on this ${choice}: ${cause}.`;
}
