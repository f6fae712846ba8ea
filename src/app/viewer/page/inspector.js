// The panel that says why the chosen player did what it did.

import { candidateTable } from "./candidates.js";
import { bar, byId, make } from "./dom.js";
import { momentText, sideOf } from "./match.js";
import { reasonFor } from "./reason.js";

/** @typedef {import("./trace.js").Decision} Decision */

const NOTES = {
  untraced: "This player has no decision trace. Our players record one when a match is played with --trace.",
  missing: "The trace holds no decision for this cycle.",
  late: "The reasons for this cycle have not arrived yet.",
  damaged: "This part of the trace is damaged.",
};

/** @param {string} className @param {string[][]} pairs Those with no value are left out. */
function pairList(className, pairs) {
  const shown = pairs.filter(([, value]) => value);
  return make("dl", className, ...shown.flatMap(([name, value]) => [make("dt", "", name), make("dd", "", value)]));
}

/** @param {string} id @param {string[]} headings @param {{className: string, cells: (Node | string)[]}[]} rows */
function figureTable(id, headings, rows) {
  const head = make("tr", "", ...headings.map((heading) => make("th", "", heading)));
  const body = rows.map(({ className, cells }) => make("tr", className, ...cells.map((cell) => make("td", "", cell))));
  return Object.assign(make("table", "figures", head, ...body), { id });
}

/**
 * The acts that were ready, the heaviest first, and then the others in brief, so that the rules stay in sight.
 * @param {Decision} decision
 */
function agendaParts({ acts }) {
  const weighed = acts.flatMap(({ weight, ...act }) => (weight === null ? [] : [{ ...act, weight }]));
  weighed.sort((one, other) => Number(other.isWinner) - Number(one.isWinner) || other.weight - one.weight);
  const rows = weighed.map(({ name, isWinner, priority, weight }) => ({
    className: isWinner ? "winner" : "",
    cells: [
      name,
      priority.toFixed(2),
      weight.toFixed(2),
      isWinner ? "chosen" : bar(weight / Math.max(weighed[0].weight, 0.01)),
    ],
  }));
  /** @param {string} title @param {Decision["acts"]} others */
  const brief = (title, others) => {
    const listed = others.map(({ name, priority }) => `${name}\u00a0${priority.toFixed(2)}`).join(", ");
    return listed ? [make("p", "others", make("b", "", title), listed)] : [];
  };
  return [
    figureTable("agenda", ["Ready", "Priority", "Weight", ""], rows),
    ...brief(
      "Forbidden: ",
      acts.filter(({ isForbidden }) => isForbidden),
    ),
    ...brief(
      "Not ready: ",
      acts.filter(({ isReady, isPurged }) => !isReady && !isPurged),
    ),
    ...brief(
      "Purged: ",
      acts.filter(({ isPurged }) => isPurged),
    ),
  ];
}

/**
 * Those that moved the winner's weight come first.
 * @param {Decision["fired"]} fired @param {Decision} decision
 */
function ruleCards(fired, { acts }) {
  const winner = acts.find(({ isWinner }) => isWinner)?.skill ?? -1;
  const rules = fired.map((rule) => ({ ...rule, isForWinner: rule.skills.includes(winner) }));
  rules.sort((one, other) => Number(other.isForWinner) - Number(one.isForWinner));
  return rules.map(({ file, line, text, comment, strength, isForWinner, isDeciding }) =>
    make(
      "div",
      `rule${isForWinner ? " winner" : ""}${isDeciding ? " deciding" : ""}`,
      make(
        "header",
        "",
        make("span", "place", `${file}:${line}`),
        bar(strength),
        make("b", "", strength ? strength.toFixed(2) : "for a team-mate"),
      ),
      make("code", "", text),
      make("p", "", comment),
    ),
  );
}

/** @param {Decision} decision @param {import("./replay.js").Replay} replay */
export function explanation(decision, replay) {
  const { acts, candidates, fired, inputs } = decision;
  /** @param {string} title @param {unknown[]} items @param {Node[]} body */
  const section = (title, items, ...body) => (items.length ? [make("h3", "", title), ...body] : []);
  const deciding = fired.filter(({ isDeciding }) => isDeciding);
  const others = fired.filter(({ isDeciding }) => !isDeciding);
  return [
    ...section("Rules that changed the decision", deciding, ...ruleCards(deciding, decision)),
    ...section("Candidates", candidates, candidateTable(decision, replay)),
    ...section(deciding.length ? "Other rules that fired" : "Rules that fired", others, ...ruleCards(others, decision)),
    ...section("Agenda", acts, ...agendaParts(decision)),
    ...section(
      "Inputs that the rules read",
      inputs,
      pairList(
        "inputs",
        inputs.map(({ name, value }) => [name, `${value}`]),
      ),
    ),
    make("p", "note", "On the pitch, dashed rings are what the player believed, and the cross is its target."),
  ];
}

/** @param {import("./replay.js").Replay} replay @param {import("./trace.js").Traces} traces */
export function setUpInspector(replay, traces) {
  const [picker, details] = [byId("player", HTMLSelectElement), byId("details", HTMLElement)];
  picker.append(new Option("Choose a player", ""));
  for (let player = 0; player < 22; player++) {
    const role = traces.byPlayer.get(player)?.header.role;
    picker.append(new Option(replay.match.playerName(player) + (role ? ` · ${role}` : ""), `${player}`));
  }
  picker.onchange = () => replay.select(picker.value ? Number(picker.value) : null);
  const invitation =
    traces.byPlayer.size || replay.match.isGrowing
      ? "Click a player to see what it believed, which rules fired and what it chose."
      : "Click a player to follow it. This match has no decision traces.";

  /** @param {number} player */
  const hasTracedSide = (player) =>
    [...traces.byPlayer.keys()].some((other) => sideOf(other) === sideOf(player)) || !traces.byPlayer.size;
  let isWaiting = false;
  /** What the panel should hold, or null while its trace is being unpacked. */
  const content = () => {
    if (replay.player === null) {
      isWaiting = false;
      return [make("p", "note", invitation)];
    }
    const frame = replay.match.frame(replay.index);
    const { isPlaying, stamina } = frame.players[replay.player];
    const state = isPlaying ? ["Stamina", `${stamina}`] : ["State", "not on the pitch"];
    const decision = traces.decision(replay.player, frame);
    if (decision === "opening") return null;
    isWaiting = replay.match.isGrowing && typeof decision === "string" && hasTracedSide(replay.player);
    if (typeof decision === "string")
      return [pairList("facts", [state]), make("p", "note", NOTES[isWaiting ? "late" : decision])];
    const { command, said, heard } = decision;
    const facts = [state, ["Command", command || "none"], ["Said", said || "–"], ["Heard", heard || "–"]];
    return [make("p", "reason", reasonFor(decision)), pairList("facts", facts), ...explanation(decision, replay)];
  };

  const assist = Object.assign(byId("assist", HTMLElement), { onclick: () => replay.showPassBefore() });
  replay.views.push(() => {
    assist.hidden = !replay.match.marks.some(({ kind, frame }) => kind === "goal" && frame === replay.index);
    const shows = `${replay.player} at ${momentText(replay.match.frame(replay.index))}`;
    const children = details.dataset.shows === shows && !isWaiting ? null : content();
    if (!children) return;
    // A row that is taken away never hears that the pointer has left it.
    if (replay.candidate !== null) replay.highlight(null);
    details.replaceChildren(...children);
    details.dataset.shows = shows;
    if (picker.value !== `${replay.player ?? ""}`) picker.value = `${replay.player ?? ""}`;
    picker.className = replay.player === null ? "" : `side-${sideOf(replay.player)}`;
  });
}
