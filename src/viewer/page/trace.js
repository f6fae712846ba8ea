// Decision traces, as src/trace/sections.rs packs them. Only the chunks that are looked at get unpacked.

import { compareMoments } from "./match.js";
import { Unpacker, runsOf } from "./unpack.js";

/**
 * @typedef {import("./match.js").Moment} Moment
 * @typedef {{file: string, line: number, text: string, comment: string, skills: number[]}} Rule
 * @typedef {{role: string, skills: string[], inputs: string[], rules: Rule[]}} Header
 * @typedef {Moment & {data: string}} Chunk
 * @typedef {{player: number, header: Header, chunks: Chunk[]}} TraceData
 * @typedef {ReturnType<typeof toDecision>} Decision
 * @typedef {{sections: number[][][], texts: string[][]}} OpenChunk
 */

const SECTIONS = 10;
const CHUNKS_KEPT = 32;
const STEPS = { fine: 10, coarse: 4, percent: 100, score: 1000, activity: 5, radius: 30 };

/** @param {number} stored Not 0, which stands for no value. */
function toInput(stored) {
  const number = stored > 0 ? stored - 1 : stored;
  const steps = Math.abs(number);
  return Math.sign(number) * (steps < 200 ? steps / 100 : steps < 1180 ? (steps - 180) / 10 : steps - 1080);
}

/** @param {number[][]} sections @param {string[]} texts @param {Header} header */
function toDecision(sections, [command, said, heard], header) {
  const [, pose, acts, strengths, inputs, ball, players, target, passes, field] = sections;
  /** @param {number[]} numbers */
  const point = (numbers, steps = STEPS.fine) => [numbers[0] / steps, numbers[1] / steps];
  return {
    acts: runsOf(acts, 4).map(([skill, state, priority, weight]) => ({
      skill,
      name: header.skills[skill],
      isReady: (state & 1) !== 0,
      isWinner: (state & 2) !== 0,
      isPurged: (state & 4) !== 0,
      priority: priority / STEPS.percent,
      weight: (state & 5) === 1 ? weight / STEPS.percent : null,
    })),
    fired: strengths
      .map((strength, index) => ({ ...header.rules[index], strength: strength / STEPS.percent }))
      .filter(({ strength }) => strength > 0)
      .sort((one, other) => other.strength - one.strength),
    inputs: inputs.flatMap((stored, index) => (stored ? [{ name: header.inputs[index], value: toInput(stored) }] : [])),
    position: point(pose),
    bodyDegrees: pose[2],
    ball: ball.length ? point(ball) : null,
    players: runsOf(players, 3).map(([identity, ...place]) => ({
      isTeamMate: (identity & 1) !== 0,
      number: identity >> 1,
      position: point(place, STEPS.coarse),
    })),
    target: target.length ? point(target) : null,
    passes: runsOf(passes, 5).map(([x, y, receiver, chance, score]) => ({
      point: point([x, y]),
      receiver,
      chance: chance / STEPS.percent,
      score: score / STEPS.score,
    })),
    field: runsOf(field.slice(1), 3).map((neuron) => ({
      offset: point(neuron, STEPS.radius / (field[0] / STEPS.fine)),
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
