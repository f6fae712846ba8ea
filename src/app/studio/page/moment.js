// "What would it do here?": a drill's layout, which can be rearranged, and one player's decision in it.

import { candidateName } from "../../viewer/page/candidates.js";
import { byId, make } from "../../viewer/page/dom.js";
import { explanation } from "../../viewer/page/inspector.js";
import { numberOf, sideOf } from "../../viewer/page/match.js";
import { distance } from "../../viewer/page/pitch.js";
import { reasonFor } from "../../viewer/page/reason.js";
import { Replay } from "../../viewer/page/replay.js";
import { drawScene } from "../../viewer/page/scene.js";
import { call } from "./api.js";
import { Camera } from "./camera.js";
import { button, counted } from "./notices.js";
import { Snapshot, handleKey } from "./snapshot.js";
import { stemOf } from "./team.js";
import { View, fill } from "./view.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {import("../../viewer/page/trace.js").Decision} Decision
 */

/** @type {[import("../../viewer/page/replay.js").Layer, string][]} */
const LAYERS = [
  ["zoom", "Zoom"],
  ["beliefs", "Beliefs"],
  ["field", "Field"],
];

/** Kept in sight round the ball, where most candidates lie. */
const BALL_ROOM_METRES = 6;

/** @param {Decision | null | undefined} decision */
function choiceOf(decision) {
  const chosen = decision?.candidates.find(({ isChosen }) => isChosen);
  return chosen ? candidateName(chosen) : (decision?.acts.find(({ isWinner }) => isWinner)?.name ?? "nothing");
}

/** @param {number} player */
const playerName = (player) => `${sideOf(player) ? "Their" : "Our"} ${numberOf(player)}`;

export class MomentView extends View {
  /** @type {{edited: Snapshot, saved: Snapshot | null, replay: Replay, cycles: number} | null} */
  shown = null;
  /** @type {number | null} Nothing for whoever is nearest to the ball. */
  player = null;
  /** @type {Decision["inputs"]} */
  inputs = [];
  layers = { cones: false, beliefs: false, candidates: true, plan: true, field: true, zoom: false };
  onDecision = () => {};
  #camera = new Camera();
  #framed = "";
  #cycles = byId("cycles", HTMLInputElement);

  /** @param {import("./team.js").Team} team @param {import("./board.js").Board} board @param {import("./editor.js").Editor} editor */
  constructor(team, board, editor) {
    super(team, board, "drill", "moment-file", "cross");
    this.editor = editor;
    this.#cycles.oninput = () => this.refresh();
    const picker = byId("player", HTMLSelectElement);
    picker.onchange = () => this.#select(Number(picker.value));
    /** @param {string} label @param {boolean} isOn @param {(isOn: boolean) => void} set */
    const addToggle = (label, isOn, set) => {
      const flip = () => {
        toggle.ariaPressed = `${(isOn = !isOn)}`;
        set(isOn);
        board.redraw();
      };
      const toggle = Object.assign(button("toggle", flip, label), { ariaPressed: `${isOn}` });
      byId("layers", HTMLElement).append(toggle);
    };
    for (const [layer, label] of LAYERS) addToggle(label, this.layers[layer], (isOn) => (this.layers[layer] = isOn));
    addToggle("Squads", false, (isOn) => (byId("squads", HTMLElement).hidden = !isOn));
    this.#addSquads();
  }

  /** @param {string} path @param {number | null} player */
  choose(path, player = null) {
    if (path !== this.path || player !== null) [this.player, this.#cycles.value] = [player, "0"];
    return super.choose(path);
  }

  async load() {
    const [path, cycles] = [this.path, this.#cycles.valueAsNumber];
    const answer = await call("moment", { subject: this.team.subject(path), cycles });
    const [edited, saved] = [
      await Snapshot.of(answer.edited, this.board),
      answer.saved && (await Snapshot.of(answer.saved, this.board)),
    ];
    if (stemOf(path) !== stemOf(this.path)) return;
    const replay = Object.assign(new Replay(edited), { layers: this.layers });
    replay.views.push(() => this.board.redraw());
    const { ball, players } = edited.frame();
    const ours = [...edited.traces.byPlayer.keys()].sort((one, other) => one - other);
    const [nearest = 0] = ours.toSorted(
      (one, other) => distance(players[one].position, ball) - distance(players[other].position, ball),
    );
    replay.player = this.player !== null && ours.includes(this.player) ? this.player : nearest;
    // The old picture stays until the new one is whole.
    await edited.decision(replay.player);
    this.shown = { edited, saved, replay, cycles };
    const points = [ball, ...players.flatMap(({ isPlaying, position }) => (isPlaying ? [position] : []))];
    if (stemOf(path) === this.#framed) this.#camera.keepInSight(points);
    else this.#camera.frame([...points, ...[-1, 1].map((way) => ball.map((at) => at + way * BALL_ROOM_METRES))]);
    this.#framed = stemOf(path);
    const role = (/** @type {number} */ player) => edited.traces.byPlayer.get(player)?.header.role.replaceAll("_", " ");
    fill(
      byId("player", HTMLSelectElement),
      ours.map((player) => [`${player}`, `${numberOf(player)} · ${role(player)}`]),
      "",
    );
    byId("cycles-text", HTMLElement).textContent = cycles ? `${counted(cycles, "cycle")} on` : "At the start";
    byId("squads", HTMLElement)
      .querySelectorAll("button")
      .forEach((chip, player) => (chip.ariaPressed = `${players[player].isPlaying}`));
    await this.#select(replay.player);
  }

  /** @param {number} player */
  async #select(player) {
    if (!this.shown) return;
    const { edited, saved, replay } = this.shown;
    this.player = player;
    const [decision, before] = [await edited.decision(player), await saved?.decision(player)];
    if (this.player !== player || this.shown.replay !== replay) return;
    replay.select(player);
    byId("player", HTMLSelectElement).value = `${player}`;
    const [choice, earlier] = [choiceOf(decision), choiceOf(before)];
    const change = before
      ? [" ", make("span", "before", earlier === choice ? "as in the saved version" : `saved version: ${earlier}`)]
      : [];
    const words = decision
      ? [`Number ${numberOf(player)} chooses `, make("b", "", choice), ...change]
      : ["None of our players takes part"];
    byId("choice", HTMLElement).replaceChildren(...words);
    byId("reason", HTMLElement).textContent = decision ? reasonFor(decision) : "";
    byId("decision", HTMLElement).replaceChildren(...(decision ? this.#columns(decision, replay) : []));
    this.inputs = decision?.inputs ?? [];
    this.onDecision();
  }

  /** The replay page's explanation, with the candidates beside the rest. @param {Decision} decision @param {Replay} replay */
  #columns(decision, replay) {
    const parts = explanation(decision, replay);
    const table = parts.findIndex((part) => part instanceof HTMLElement && part.id === "candidates");
    const columns = [
      make("div", "", ...(table < 0 ? [] : parts.splice(table - 1, 2).slice(1))),
      make("div", "", ...parts),
    ];
    for (const place of columns[1].querySelectorAll(".rule .place")) {
      const [text, path, line] = /^(.*):(\d+)$/s.exec(place.textContent ?? "") ?? [""];
      place.replaceWith(button("place", () => this.editor.open(path, Number(line)), text.replace(/^.*\//s, "")));
    }
    return columns;
  }

  #addSquads() {
    const toggle = (/** @type {number} */ player) => {
      const isPlaying = this.shown?.edited.frame().players[player].isPlaying;
      // A newcomer waits along a touch line.
      const to = isPlaying ? null : [(numberOf(player) - 6) * 4, sideOf(player) ? 30 : -30];
      return this.change(`${isPlaying ? "take off" : "put on"} ${playerName(player).toLowerCase()}`, {
        kind: "layout",
        player,
        to,
      });
    };
    const chip = (/** @type {number} */ player) =>
      Object.assign(
        button("toggle", () => toggle(player), `${numberOf(player)}`),
        { ariaLabel: `${playerName(player)} takes part` },
      );
    const squad = (/** @type {number} */ side) =>
      make("div", `side-${side}`, ...Array.from({ length: 11 }, (_, index) => chip(side * 11 + index)));
    byId("squads", HTMLElement).append(squad(0), squad(1));
  }

  draw() {
    if (!this.shown) {
      this.board.begin();
      return [];
    }
    const { edited, replay, cycles } = this.shown;
    drawScene(this.board.pitch, replay, edited.traces, this.#camera);
    const { ball, players } = edited.frame();
    /** @param {number | null} player @param {Point} point @returns {import("./board.js").Handle} */
    const handle = (player, point) => ({
      key: handleKey(player),
      name: player === null ? "The ball" : playerName(player),
      point,
      onPick: () => player !== null && !sideOf(player) && this.#select(player),
      // Later on, they are no longer where the file puts them.
      onDrop: cycles
        ? undefined
        : (from, to) =>
            this.change(`move ${player === null ? "the ball" : playerName(player).toLowerCase()}`, {
              kind: "layout",
              player,
              from,
              to,
            }),
    });
    return [
      handle(null, ball),
      ...players.flatMap(({ isPlaying, position }, player) => (isPlaying ? [handle(player, position)] : [])),
    ];
  }
}
