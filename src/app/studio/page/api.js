// The calls that src/app/studio/routes.rs answers. Addresses are relative, so each carries the page's token.

/**
 * @typedef {import("../../viewer/page/match.js").Point} Point
 * @typedef {import("../../viewer/page/match.js").MatchData} MatchData
 * @typedef {{path: string, text: string | null, version: string | null}} StoredFile Without a text, there is no such file.
 * @typedef {{name: string, corners: (number | null)[]}} Label A corner that is `null` goes on for ever.
 * @typedef {{kind: string, names: string[], unit: string, range: (number | null)[], meaning: string, isMain: boolean, labels: Label[]}} Word
 * @typedef {{file: string, line: number | null, cause: string, isWarning: boolean}} Problem
 * @typedef {{file: string, line: number, text: string}} Rule
 * @typedef {Rule & {fired: number, changed: number}} RuleUse
 * @typedef {{origin: "pitch" | "ball" | "line", offset: Point}} Place
 * @typedef {{files: Record<string, string>, path: string, line: number, notes: string[]}} Adoption
 *
 * @typedef {object} Contents What a team without errors has in force.
 * @property {string} fingerprint
 * @property {Rule[]} rules
 * @property {[string, number][]} settings The file and line of each parameter and skill.
 * @property {(Label & {owner: string})[]} labels
 * @property {Word[]} terms
 * @property {string[]} phases
 * @property {string[]} inherited
 * @property {string[]} formations
 * @property {string[]} roles
 * @property {number[]} lines Each player's `Line`, from 0 for the goalie to 3 for a forward.
 * @property {string[]} routines
 *
 * @typedef {object} Listing
 * @property {string} name
 * @property {string} folder
 * @property {boolean} isTeam
 * @property {StoredFile[]} own
 * @property {Record<string, string>} inherited
 * @property {string[]} rivals
 * @property {{name: string, double: number | null}[]} scoutings A double is given by its index in `rivals`.
 * @property {{state: import("./team.js").Unsaved | null, version: string | null}} unsaved
 *
 * @typedef {object} Routine
 * @property {boolean} isOurs
 * @property {Point[]} zone The least and the greatest place of the ball.
 * @property {{name: string, isTaker: boolean, places: Place[], markingMetres: number, idleRuns: number[], mostRuns: number}[]} parts
 *   An idle run never starts, and is given by its index in `places`.
 * @property {{kicker: number, receiver: number | null, aim: Place | null}[]} kicks
 *
 * @typedef {Record<string, {share: number}>} Shares
 * @typedef {{games: number}} Count
 * @typedef {{text: string, met: boolean, words: string[]}} Expectation `words` gives each team's figure.
 * @typedef {{difference: number, low: number, high: number}} Difference
 * @typedef {{team: string, shares: Shares, differences: Record<string, Difference>, lead: Difference, success: string}} Comparison
 *
 * @typedef {object} Proposal
 * @property {string} name
 * @property {string} words
 * @property {string} text As the sections of a layer.
 * @property {string[][]} lines Each after its section.
 * @property {string | null} displaced The rule that it removes or replaces.
 * @property {string[]} evidence
 *
 * @typedef {object} Result `drill`, `series` and `learned` are what those commands print with --json.
 * @property {"better" | "worse" | "unclear"} verdict
 * @property {string} conclusion
 * @property {string} report
 * @property {{teams: string[], runs: number, shares: Shares, comparison: Comparison}} [drill]
 * @property {{teams: string[], wins: Count, draws: Count, losses: Count, margin: {mean: number, interval: number[] | null} | null, expectations: Expectation[], orders: {order: string, words: string}[]}} [series]
 * @property {{rules: Proposal[], left_out: Proposal[]}} [learned]
 * @property {{replays: {title: string, log: string}[], decisions: number, rules: RuleUse[]}} evidence
 *
 * @typedef {object} Progress
 * @property {number} done
 * @property {number} total
 * @property {number | null} games Those played so far, if `done` and `total` are minutes.
 * @property {boolean} isOver
 * @property {boolean} isStopped
 * @property {string} folder
 * @property {string} edition What the request to play called the team and the drill.
 * @property {Result | null} result
 * @property {string | null} failure
 *
 * @typedef {object} Answers
 * @property {{words: Word[], zones: string[], events: string[], parameterLabels: string[]}} words
 * @property {Listing} team
 * @property {{}} start
 * @property {{saved: StoredFile[], conflicts: StoredFile[]}} save
 * @property {{version: string | null}} keep
 * @property {{problems: Problem[], contents: Contents | null}} check
 * @property {Adoption} adopt
 * @property {{samples: Point[], around: number[], positions: Point[]}} formation `around` are the samples that count at the ball.
 * @property {Routine} routine
 * @property {{text: string}} edit
 * @property {{edited: MatchData, saved: MatchData | null}} moment
 * @property {{text: string}} cut
 * @property {string[]} replays
 * @property {{}} play
 * @property {Progress | null} progress
 * @property {{}} stop
 */

let callsUnderWay = 0;

/** A failure whose message is meant for the user. */
export class Refusal extends Error {}

/**
 * @template {keyof Answers} Name
 * @param {Name} name @param {object} request
 * @returns {Promise<Answers[Name]>}
 */
export async function call(name, request = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  document.body.dataset.calls = `${++callsUnderWay}`;
  try {
    const response = await fetch(`api/${name}`, options).catch(() => {
      throw new Refusal("The studio does not answer. Your unsaved edits are still on this page.");
    });
    if (!response.ok) throw new Refusal(await response.text());
    return await response.json();
  } finally {
    document.body.dataset.calls = `${--callsUnderWay}`;
  }
}

/**
 * Lets `work` be asked for at every keystroke. It runs once at a time, and wishes made meanwhile share the next run.
 * @param {() => Promise<void>} work
 * @returns {() => Promise<void>} Settles after a run that began after the call.
 */
export function coalesced(work) {
  let [last, isWaiting] = [Promise.resolve(), false];
  const run = () => {
    isWaiting = false;
    return work();
  };
  return () => {
    if (!isWaiting) last = last.then(run, run);
    isWaiting = true;
    return last;
  };
}
