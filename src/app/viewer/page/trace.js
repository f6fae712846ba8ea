// Decision traces, as src/team/trace/sections.rs packs them. Only the chunks that are looked at get unpacked.

import { compareMoments } from "./match.js";
import { Unpacker, runsOf } from "./unpack.js";

/**
 * @typedef {import("./match.js").Moment} Moment
 * @typedef {{file: string, line: number, text: string, comment: string, skills: number[]}} Rule
 * @typedef {{role: string, skills: string[], inputs: string[], rules: Rule[]}} Header
 * @typedef {Moment & {data: string}} Chunk
 * @typedef {{player: number, header: Header, chunks: Chunk[]}} TraceData
 * @typedef {ReturnType<typeof toDecision>} Decision
 * @typedef {Decision["candidates"][number]} Candidate
 * @typedef {{sections: number[][][], texts: string[][]}} OpenChunk
 */

const SECTIONS = 10;
/** In place of the deciding rules, in a trace that was stored without them. */
const UNKNOWN = -1;
const FIELD = 9;
const FIELD_CYCLES = 20;
/** Those after the texts. */
const LATER_SECTIONS = 5;
/** Enough for this chunk and the next of all 22 players, twice over. */
const CHUNKS_KEPT = 88;
/** The bits in the state of an act or a candidate. */
const STATE = { ready: 1, chosen: 2, purged: 4, forbidden: 8 };
const STEPS = { fine: 10, coarse: 4, percent: 100, score: 1000, activity: 5, radius: 30 };

/** @param {number} stored Not 0, which stands for no value. */
function toInput(stored) {
  const number = stored > 0 ? stored - 1 : stored;
  const steps = Math.abs(number);
  return Math.sign(number) * (steps < 200 ? steps / 100 : steps < 1180 ? (steps - 180) / 10 : steps - 1080);
}

/** @param {number[]} numbers */
const toPoint = (numbers, steps = STEPS.fine) => [numbers[0] / steps, numbers[1] / steps];

/**
 * The chosen one first, then the heaviest, and last the forbidden, which have no weight. Nor has an effect that
 * forbids any amount.
 * @param {number[]} candidates @param {number[]} effects @param {Header} header
 */
function toCandidates(candidates, effects, header) {
  const all = runsOf(candidates, 8).map(([skill, state, x, y, player, chance, worth, weight], index) => ({
    name: header.skills[skill],
    target: toPoint([x, y]),
    player,
    chance: chance / STEPS.percent,
    worth: worth / STEPS.score,
    weight: state & STATE.forbidden ? null : weight / STEPS.percent,
    isChosen: (state & STATE.chosen) !== 0,
    effects: runsOf(effects, 3)
      .filter(([candidate]) => candidate === index)
      .map(([, rule, amount]) => ({ rule: header.rules[rule], amount: amount ? amount / STEPS.percent : null })),
  }));
  const lightest = -Number.MAX_VALUE;
  return all.sort(
    (one, other) =>
      Number(other.isChosen) - Number(one.isChosen) || (other.weight ?? lightest) - (one.weight ?? lightest),
  );
}

/**
 * A note is the routine's name, and once it is over, a comma and the reason.
 * @param {number[]} plan @param {number[]} note
 */
function toSetPiece(plan, note) {
  if (!note.length) return null;
  const text = new TextDecoder().decode(Uint8Array.from(note));
  const [, name = text, ending = ""] = /^(.*), ((?:played to|given up:) [^,]*)$/s.exec(text) ?? [];
  /** @type {Map<number, number[][]>} For each shirt number, where it waits and then the end of each run. */
  const routes = new Map();
  for (const [number, ...place] of runsOf(plan, 3)) routes.set(number, [...(routes.get(number) ?? []), toPoint(place)]);
  return { name, ending, routes };
}

/** @param {number[][]} sections @param {string[]} texts @param {Header} header */
function toDecision(sections, [command, said, heard], header) {
  const [, pose, acts, strengths, inputs, ball, players, target, , field] = sections;
  const [candidates, effects, deciding, plan, note] = sections.slice(SECTIONS);
  return {
    acts: runsOf(acts, 4).map(([skill, state, priority, weight]) => ({
      skill,
      name: header.skills[skill],
      isReady: (state & STATE.ready) !== 0,
      isWinner: (state & STATE.chosen) !== 0,
      isPurged: (state & STATE.purged) !== 0,
      isForbidden: (state & STATE.forbidden) !== 0,
      priority: priority / STEPS.percent,
      weight: (state & ~STATE.chosen) === STATE.ready ? weight / STEPS.percent : null,
    })),
    fired: strengths
      .map((strength, index) => ({
        ...header.rules[index],
        strength: strength / STEPS.percent,
        isDeciding: deciding.includes(index),
      }))
      // A rule that held only for a team-mate can still move the plan that they share.
      .filter(({ strength, isDeciding }) => strength > 0 || isDeciding)
      .sort((one, other) => other.strength - one.strength),
    tellsDecidingRules: !deciding.includes(UNKNOWN),
    inputs: inputs.flatMap((stored, index) => (stored ? [{ name: header.inputs[index], value: toInput(stored) }] : [])),
    position: toPoint(pose),
    bodyDegrees: pose[2],
    ball: ball.length ? toPoint(ball) : null,
    players: runsOf(players, 3).map(([identity, ...place]) => ({
      isTeamMate: (identity & 1) !== 0,
      number: identity >> 1,
      position: toPoint(place, STEPS.coarse),
    })),
    target: target.length ? toPoint(target) : null,
    candidates: toCandidates(candidates, effects, header),
    setPiece: toSetPiece(plan, note),
    field: runsOf(field.slice(1), 3).map((neuron) => ({
      offset: toPoint(neuron, STEPS.radius / (field[0] / STEPS.fine)),
      activity: neuron[2] / STEPS.activity,
    })),
    command,
    said,
    heard,
  };
}

/** @param {Chunk} chunk @returns {Promise<OpenChunk>} */
async function openChunk(chunk) {
  const unpacker = await Unpacker.open(chunk.data);
  const count = unpacker.number();
  const sections = Array.from({ length: SECTIONS }, () => unpacker.rows(count));
  const texts = Array.from({ length: 3 }, () => Array.from({ length: count }, () => unpacker.text()));
  sections.push(...Array.from({ length: LATER_SECTIONS }, () => unpacker.rows(count)));
  return { sections, texts };
}

export class Traces {
  /** @param {TraceData[]} traces @param {() => void} onOpened Called when a chunk that was asked for is ready. */
  constructor(traces, onOpened) {
    this.byPlayer = new Map(traces.map((trace) => [trace.player, trace]));
    this.onOpened = onOpened;
    /** @type {Map<Chunk, OpenChunk | "damaged">} */
    this.opened = new Map();
    this.isOpening = false;
  }

  /** @param {TraceData[]} traces Their chunks follow those so far, and the first may be a longer form of the last. */
  extend(traces) {
    for (const trace of traces) {
      const known = this.byPlayer.get(trace.player)?.chunks ?? [];
      const chunks = trace.chunks.map((chunk) => (chunk.data === known.at(-1)?.data ? known[known.length - 1] : chunk));
      const earlier = known.filter((chunk) => !chunks.length || compareMoments(chunk, chunks[0]) < 0);
      this.byPlayer.set(trace.player, { ...trace, chunks: [...earlier, ...chunks] });
    }
  }

  /**
   * @param {number} player @param {Moment} moment
   * @returns {Decision | "untraced" | "missing" | "opening" | "damaged"}
   */
  decision(player, moment) {
    const trace = this.byPlayer.get(player);
    if (!trace) return "untraced";
    const index = trace.chunks.findLastIndex((chunk) => compareMoments(chunk, moment) <= 0);
    if (index < 0) return "missing";
    const open = this.opened.get(trace.chunks[index]);
    // With this chunk at hand, the next one is made ready, so that playing never waits.
    void this.#open(trace.chunks[open ? index + 1 : index]);
    if (!open || open === "damaged") return open ?? "opening";
    const row = open.sections[0].findIndex(([time, stoppage]) => compareMoments({ time, stoppage }, moment) === 0);
    if (row < 0) return "missing";
    const [sections, texts] = [open.sections.map((rows) => rows[row]), open.texts.map((rows) => rows[row])];
    const recent = open.sections[FIELD].slice(Math.max(row + 1 - FIELD_CYCLES, 0), row + 1);
    // Away from the ball a trace has the field only now and then, so the last one stands in while the player runs.
    if (/^\((dash|turn) /.test(texts[0])) sections[FIELD] = recent.findLast((field) => field.length) ?? [];
    return toDecision(sections, texts, trace.header);
  }

  /**
   * Opens one chunk at a time, so that fast scrubbing builds no queue.
   * @param {Chunk | undefined} chunk
   */
  async #open(chunk) {
    if (!chunk || this.isOpening || this.opened.has(chunk)) return;
    this.isOpening = true;
    this.opened.set(chunk, await openChunk(chunk).catch(() => /** @type {const} */ ("damaged")));
    if (this.opened.size > CHUNKS_KEPT) this.opened.delete([...this.opened.keys()][0]);
    this.isOpening = false;
    this.onOpened();
  }
}
