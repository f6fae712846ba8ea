// The match's statistics, and its maps of shots, passes and heat.

import { bar, byId, make } from "./dom.js";
import { concededBy, drawLoss, listLosses } from "./losses.js";
import { FLAGS, sideOf } from "./match.js";
import { GROUND, Pitch, TEAM_COLOURS, WARNING } from "./pitch.js";

/**
 * @typedef {import("./match.js").Match} Match
 * @typedef {import("./match.js").MatchEvent} MatchEvent
 * @typedef {import("./match.js").Point} Point
 * @typedef {import("./replay.js").Replay} Replay
 * @typedef {{side: number, player: number | null}} Subject A team, or one of its players.
 */

const SLATE = ["#1b252f", "#1d2833"];
/** In metres: how far one sample's heat spreads. */
const HEAT_SPREAD = 2;
const CYCLES_BETWEEN_SAMPLES = 3;
/** A match that is being played has its report drawn again after so many. */
const LIVE_REPORT_CYCLES = 300;

/** @param {Match} match */
function fillStatistics({ names, data }) {
  const [left, right] = names.map((name, side) => make("th", `name side-${side}`, name));
  const rows = data.measures.map(({ label, values }) => {
    const total = (values[0] ?? 0) + (values[1] ?? 0);
    const [first, second] = values.map((value, side) =>
      make("td", `side-${side}`, value === null ? "–" : value.toFixed(0), bar((value ?? 0) / total)),
    );
    return make("tr", "", first, make("th", "", label), second);
  });
  const head = make("tr", "", left, make("th", "", data.isFinished ? "" : "unfinished match"), right);
  byId("statistics", HTMLElement).replaceChildren(head, ...rows);
}

/** @param {Pitch} pitch @param {MatchEvent} shot */
function drawShot(pitch, { kind, side, from, to }) {
  const colour = TEAM_COLOURS[side];
  pitch.line([from, to], { stroke: colour, width: 0.25, alpha: 0.5 });
  if (kind === "goal") pitch.circle(from, 1.5, { fill: colour, stroke: "#fff", width: 0.5 });
  else pitch.circle(from, 0.9, { fill: kind === "shot" ? colour : SLATE[0], stroke: colour, width: 0.3 });
}

/** @param {Pitch} pitch @param {MatchEvent} pass */
function drawPass(pitch, { kind, side, from, to }) {
  const paint = kind === "pass" ? { stroke: TEAM_COLOURS[side] } : { stroke: WARNING, dash: [0.7, 0.8] };
  pitch.arrow(from, to, 1.2, { ...paint, width: 0.25, alpha: 0.75 });
}

/** @param {Pitch} pitch @param {Point[]} samples @param {string} colour As `#rrggbb`. */
function drawHeat(pitch, samples, colour) {
  const { length, width } = GROUND;
  const [counts, heat] = [new Float32Array(length * width), new Float32Array(length * width)];
  for (const [x, y] of samples) {
    if (Math.abs(x) < length / 2 && Math.abs(y) < width / 2) {
      counts[Math.floor(y + width / 2) * length + Math.floor(x + length / 2)]++;
    }
  }
  const reach = 3 * HEAT_SPREAD;
  counts.forEach((count, cell) => {
    const [x, y] = [cell % length, Math.floor(cell / length)];
    for (let row = Math.max(y - reach, 0); count && row <= Math.min(y + reach, width - 1); row++) {
      for (let column = Math.max(x - reach, 0); column <= Math.min(x + reach, length - 1); column++) {
        heat[row * length + column] += count * Math.exp(-((row - y) ** 2 + (column - x) ** 2) / (2 * HEAT_SPREAD ** 2));
      }
    }
  });
  const hottest = Math.max(...heat, 1);
  const channels = [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));
  const image = new ImageData(length, width);
  heat.forEach((value, cell) => image.data.set([...channels, 255 * (value / hottest) ** 0.8], cell * 4));
  const layer = Object.assign(make("canvas", ""), { width: length, height: width });
  layer.getContext("2d")?.putImageData(image, 0, 0);
  Object.assign(pitch.context, { globalAlpha: 1, imageSmoothingQuality: "high" });
  pitch.context.drawImage(layer, -length / 2, -width / 2);
}

/** @param {Replay} replay @returns {(subject: Subject) => void} Draws all the maps. */
function setUpMaps(replay) {
  const { match } = replay;
  const pitches = ["shot", "pass", "heat", "ball", "loss", "conceded"].map(
    (id) => new Pitch(byId(`${id}-map`, HTMLCanvasElement)),
  );
  const [shotMap, passMap, heatMap, ballMap, lossMap, concededMap] = pitches;

  /** @param {MatchEvent} event */
  const show = (event) => {
    replay.show(event);
    scrollTo({ top: 0, behavior: "smooth" });
  };
  /** @param {Pitch} pitch @param {MatchEvent[]} events @param {(pitch: Pitch, event: MatchEvent) => void} draw */
  const plot = (pitch, events, draw) => {
    for (const event of events) draw(pitch, event);
    pitch.canvas.onclick = (click) => {
      const event =
        events[
          pitch.nearest(
            click,
            events.map(({ from }) => from),
          )
        ];
      if (event) show(event);
    };
  };

  return ({ side, player }) => {
    const samples = match.rows
      .flatMap((_, index) => (index % CYCLES_BETWEEN_SAMPLES ? [] : [match.frame(index)]))
      .filter(({ mode }) => mode === "play_on");
    for (const pitch of pitches) {
      pitch.begin(SLATE);
      pitch.markings(0.25);
    }
    const events = match.data.events.filter((event) =>
      player === null ? event.side === side : event.player === player,
    );
    plot(
      shotMap,
      events.filter(({ kind }) => ["goal", "shot", "miss"].includes(kind)),
      drawShot,
    );
    plot(
      passMap,
      events.filter(({ kind }) => ["pass", "stray"].includes(kind)),
      drawPass,
    );
    const [losses, goals] = [events.filter(({ kind }) => kind === "lost"), concededBy(match, side)];
    plot(lossMap, losses, (pitch, loss) =>
      drawLoss(
        pitch,
        loss,
        goals.some((goal) => goal.loss === loss),
      ),
    );
    plot(concededMap, [...goals, ...goals.flatMap(({ loss }) => loss ?? [])], (pitch, event) =>
      event.kind === "goal" ? drawShot(pitch, event) : drawLoss(pitch, event, true),
    );
    listLosses(match, losses, goals, show);
    /** @param {import("./match.js").PlayerFrame} state @param {number} index */
    const isSubject = ({ isPlaying, flags }, index) =>
      isPlaying && (player === null ? sideOf(index) === side && !(flags & FLAGS.goalie) : index === player);
    const places = samples.flatMap(({ players }) => players.filter(isSubject).map(({ position }) => position));
    drawHeat(heatMap, places, TEAM_COLOURS[side]);
    drawHeat(
      ballMap,
      samples.map(({ ball }) => ball),
      "#5fe0a0",
    );
  };
}

/** @param {Replay} replay */
export function setUpReport(replay) {
  const { match } = replay;
  const drawMaps = setUpMaps(replay);
  const buttons = [...match.names, ""].map((name, side) => make("button", `toggle side-${side}`, name));
  const [holder, playerButton] = [byId("subjects", HTMLElement), buttons[2]];
  holder.append(...buttons);
  let [choice, drawn] = [0, ""];
  buttons.forEach((button, index) => {
    button.onclick = () => {
      choice = index;
      replay.redraw();
    };
  });
  replay.views.push(() => {
    const { player } = replay;
    if (player === null && choice === 2) choice = 0;
    playerButton.hidden = player === null;
    if (player !== null) playerButton.textContent = match.playerName(player);
    const subject = choice === 2 && player !== null ? { side: sideOf(player), player } : { side: choice, player: null };
    const length = match.isGrowing ? Math.floor(match.last / LIVE_REPORT_CYCLES) : "whole";
    const wanted = `${subject.side} ${subject.player} ${innerWidth} ${innerHeight} ${length}`;
    if (wanted === drawn) return;
    drawn = wanted;
    buttons.forEach((button, index) => (button.ariaPressed = `${index === choice}`));
    fillStatistics(match);
    drawMaps(subject);
  });
}
