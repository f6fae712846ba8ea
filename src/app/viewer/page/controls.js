// The buttons under the pitch, and the keys.

import { byId, make } from "./dom.js";
import { SPEEDS } from "./replay.js";

/**
 * @typedef {import("./replay.js").Replay} Replay
 * @typedef {import("./replay.js").Layer} Layer
 * @typedef {{keys: string[], help: string, act: (direction: number, isShifted: boolean) => void}} Binding
 *   Of two keys, the first acts with a direction of -1 and the second with 1.
 */

/** @type {{layer: Layer, label: string, key: string, help: string, needsTrace?: boolean}[]} */
const LAYERS = [
  { layer: "zoom", label: "Zoom", key: "z", help: "Zoom in on the player or ball" },
  { layer: "cones", label: "Cones", key: "c", help: "View cones" },
  { layer: "beliefs", label: "Beliefs", key: "b", help: "What the player believed", needsTrace: true },
  { layer: "candidates", label: "Candidates", key: "w", help: "The candidates that it weighed", needsTrace: true },
  { layer: "field", label: "Field", key: "f", help: "Its steering field", needsTrace: true },
  { layer: "plan", label: "Plan", key: "r", help: "The plan of a set piece", needsTrace: true },
];

/** @type {Record<string, string>} */
const KEY_NAMES = { " ": "Space", ArrowLeft: "←", ArrowRight: "→", Escape: "Esc" };

/** @param {Replay} replay @returns {Binding[]} */
function playbackBindings(replay) {
  return [
    { keys: [" "], help: "Play or pause", act: () => replay.togglePlay() },
    {
      keys: ["ArrowLeft", "ArrowRight"],
      help: "One cycle; 50 with Shift",
      act: (direction, isShifted) => replay.pauseAt(replay.index + direction * (isShifted ? 50 : 1)),
    },
    { keys: ["Home", "End"], help: "Start, end", act: (direction) => replay.pauseAt(direction * Infinity) },
    { keys: ["-", "+"], help: "Slower, faster", act: (direction) => replay.changeSpeed(direction) },
    { keys: ["p", "n"], help: "Previous, next mark", act: (direction) => replay.showMark(direction) },
    {
      keys: ["g"],
      help: "Next goal; previous with Shift",
      act: (_, isShifted) => replay.showMark(isShifted ? -1 : 1, "goal"),
    },
    { keys: ["a"], help: "The pass before; from a goal, its assist", act: () => replay.showPassBefore() },
    {
      keys: ["j", "k"],
      help: "Previous, next player",
      act: (direction) => replay.select(replay.player === null ? 0 : (replay.player + direction + 22) % 22),
    },
    {
      keys: ["s"],
      help: "Next restart; previous with Shift",
      act: (_, isShifted) => replay.showRestart(isShifted ? -1 : 1),
    },
    { keys: ["Escape"], help: "No player", act: () => replay.select(null) },
  ];
}

/** @param {Binding[]} bindings */
function setUpKeys(bindings) {
  for (const { keys, help } of bindings) {
    const caps = keys.map((key) => make("kbd", "", KEY_NAMES[key] ?? key[0].toUpperCase() + key.slice(1)));
    byId("key-list", HTMLElement).append(make("dt", "", ...caps), make("dd", "", help));
  }
  addEventListener("keydown", (event) => {
    const key = event.key === "=" ? "+" : event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const binding = bindings.find(({ keys }) => keys.includes(key));
    if (!binding || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    binding.act(key === binding.keys[0] ? -1 : 1, event.shiftKey);
  });
}

/** @param {Replay} replay @param {boolean} hasTraces */
export function setUpControls(replay, hasTraces) {
  const [play, speed] = [byId("play", HTMLElement), byId("speed", HTMLSelectElement)];
  play.onclick = () => replay.togglePlay();
  byId("back", HTMLElement).onclick = () => replay.pauseAt(replay.index - 1);
  byId("forward", HTMLElement).onclick = () => replay.pauseAt(replay.index + 1);
  byId("previous-mark", HTMLElement).onclick = () => replay.showMark(-1);
  byId("next-mark", HTMLElement).onclick = () => replay.showMark(1);
  speed.append(...SPEEDS.map((factor) => new Option(`${factor}×`, `${factor}`)));
  speed.onchange = () => (replay.speed = Number(speed.value));
  replay.views.push(() => {
    play.ariaPressed = `${replay.isPlaying}`;
    if (speed.value !== `${replay.speed}`) speed.value = `${replay.speed}`;
  });

  const bindings = playbackBindings(replay);
  for (const { layer, label, key, help } of LAYERS.filter(({ needsTrace }) => hasTraces || !needsTrace)) {
    const button = make("button", "toggle", label);
    button.title = `${help} (${key.toUpperCase()})`;
    button.onclick = () => replay.toggle(layer);
    byId("layers", HTMLElement).append(button);
    bindings.push({ keys: [key], help, act: () => replay.toggle(layer) });
    replay.views.push(() => (button.ariaPressed = `${replay.layers[layer]}`));
  }
  setUpKeys(bindings);
}
