// Labels drawn as shapes: for the word under the pointer, and for the rule that the cursor is in.

import { clamp, make } from "../../viewer/page/dom.js";
import { hoverTooltip } from "../vendor/codemirror.js";
import { statementAt } from "./syntax.js";
import { NAME, keyOf } from "./words.js";

/**
 * @typedef {import("./api.js").Word} Word
 * @typedef {import("./words.js").Words} Words
 * @typedef {import("./syntax.js").Text} Text
 */

/** In pixels. */
const FRAME = { height: 78, inset: 6, top: 24, base: 62 };
const WIDTHS = { narrow: 140, wide: 244, margin: 8 };
const LETTER_WIDTH = 5.6;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  made.append(...children);
  return made;
}

/** Writes texts along rows, and leaves out one for which no row has room. @param {number} width @param {number[]} heights */
function captioner(width, ...heights) {
  const rows = heights.map((y) => ({ y, taken: /** @type {number[][]} */ ([]) }));
  /** @param {string} text @param {number} centre @param {string} className */
  return (text, centre, className) => {
    const half = (text.length * LETTER_WIDTH) / 2 + 2;
    const x = clamp(centre, half, width - half);
    const row = rows.find(({ taken }) => taken.every(([other, reach]) => Math.abs(other - x) >= half + reach));
    row?.taken.push([x, half]);
    return row ? [drawn("text", { x, y: row.y, class: className }, text)] : [];
  };
}

/**
 * @param {Word} word @param {import("./api.js").Label[]} labels @param {Set<string>} used Keys of those to stress.
 * @param {number} width @param {number} [value] Where to draw a marker.
 */
function picture(word, labels, used, width, value) {
  const finite = labels.flatMap(({ corners }) => corners.filter((corner) => corner !== null));
  const [least, most] = [Math.min(...finite), Math.max(...finite)];
  const margin = (most - least) * 0.25 || 1;
  const low = Math.min(least, Math.max(least - margin, word.range[0] ?? -Infinity));
  const high = Math.max(most, Math.min(most + margin, word.range[1] ?? Infinity));
  const xOf = (/** @type {number} */ at) =>
    FRAME.inset + (width - 2 * FRAME.inset) * clamp((at - low) / (high - low || 1), 0, 1);
  const [name, tick] = [captioner(width, FRAME.top - 4, FRAME.top - 15), captioner(width, FRAME.base + 12)];
  const isUsed = (/** @type {import("./api.js").Label} */ label) => used.has(keyOf(label.name));
  const round = (/** @type {number} */ at) => `${Number(at.toFixed(2))}`;
  const marker =
    value === undefined
      ? []
      : [
          drawn("path", { class: "now", d: `M${xOf(value)} ${FRAME.top}V${FRAME.base + 2}` }),
          ...tick(round(value), xOf(value), "now"),
        ];
  // Those in use get the room for their names first, and are painted last.
  const parts = labels
    .toSorted((one, other) => Number(isUsed(other)) - Number(isUsed(one)))
    .map((label) => {
      const className = isUsed(label) ? "used" : "";
      const xs = label.corners.map((corner, index) => xOf(corner ?? (index < 2 ? low : high)));
      const points = xs.map((x, index) => `${x},${index % 3 ? FRAME.top : FRAME.base}`).join(" ");
      const ticks = label.corners.flatMap((corner) => (corner === null ? [] : tick(round(corner), xOf(corner), "")));
      return [
        drawn("polygon", { points, class: className }),
        ...name(label.name, (xs[1] + xs[2]) / 2, className),
        ...ticks,
      ];
    });
  const description = `The labels of ${word.names[0]}: ${labels.map((label) => label.name).join(", ")}`;
  const axis = drawn("path", { class: "axis", d: `M0 ${FRAME.base}H${width}` });
  const attributes = { width, height: FRAME.height, role: "img", "aria-label": description };
  return drawn("svg", attributes, axis, ...parts.reverse().flat(), ...marker);
}

/**
 * Each name in the statement at a place, with the keys of the other words that follow it.
 * @param {Words} words @param {Text} text @param {number} position
 */
function mentions(words, text, position) {
  const { from, to } = statementAt(text, position);
  const statement = text.sliceString(from, to).replace(/#.*/g, (comment) => " ".repeat(comment.length));
  /** @type {{word: Word, name: string, from: number, to: number, used: Set<string>}[]} */
  const found = [];
  let previous = "";
  for (const { 0: name, index } of statement.matchAll(NAME)) {
    const [word, last] = [previous === "is" ? undefined : words.find(name), found.at(-1)];
    if (word) found.push({ word, name, from: from + index, to: from + index + name.length, used: new Set() });
    else if (last && words.labelNames(last.name).some((label) => keyOf(label) === keyOf(name))) {
      last.used.add(keyOf(name));
      last.to = from + index + name.length;
    }
    previous = keyOf(name);
  }
  return found;
}

/**
 * @param {Words} words @param {ReturnType<typeof mentions>[number]} mention
 * @param {number} width @param {number} [value]
 */
function card(words, { word, name, used }, width, value) {
  const labels = words.shapes(word);
  const range =
    width === WIDTHS.wide && word.range.length && !word.range.includes(null) ? `, ${word.range.join(" to ")}` : "";
  const scale = word.kind === "skill" ? "added weight" : word.unit + range;
  const figure = make(
    "figure",
    "shape",
    make("figcaption", "", make("b", `token-${word.kind}`, name), make("span", "", scale)),
    ...(labels.length ? [picture(word, labels, used, width, value)] : []),
    make("p", labels.length ? "" : "alone", word.meaning),
  );
  figure.style.width = `${width}px`;
  figure.style.marginInline = `${WIDTHS.margin}px`;
  return figure;
}

/** @param {Words} words */
export function hoverHelp(words) {
  return hoverTooltip(({ state }, position) => {
    const mention = mentions(words, state.doc, position).find(({ from, to }) => from <= position && position <= to);
    return mention
      ? { pos: mention.from, end: mention.to, create: () => ({ dom: card(words, mention, WIDTHS.wide) }) }
      : null;
  });
}

/**
 * @param {Words} words @param {Text} text @param {number} position
 * @param {{name: string, value: number}[]} inputs Their values in the moment on the board.
 * @param {number} room The width in pixels that the cards share.
 */
export function cardsAt(words, text, position, inputs, room) {
  // A feature differs from one candidate to the next, so it has no one value.
  const valueOf = (/** @type {Word} */ word) =>
    inputs.find(({ name }) => !name.includes(".") && words.find(name) === word)?.value;
  const mentioned = mentions(words, text, position);
  // The language's own words have their help under the pointer, and would crowd out the labels.
  const all = mentioned.filter(({ word }) => word.range.length);
  const width = clamp(Math.floor(room / all.length) - 2 * WIDTHS.margin, WIDTHS.narrow, WIDTHS.wide);
  return all.map((mention) => card(words, mention, width, valueOf(mention.word)));
}
