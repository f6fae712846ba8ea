// A finished trial: the command's own verdict, and a picture of its figures.

import { bar, make } from "../../viewer/page/dom.js";

/** @typedef {import("./api.js").Result} Result */

const HEADLINES = { better: "Yes, it helped", worse: "No, it did harm", unclear: "No clear difference" };
/** To beat another team says nothing of whether an edit helped. */
const RIVAL_HEADLINES = { ...HEADLINES, better: "Your team did better", worse: "Your team did worse" };
const LEARNING_HEADLINES = { better: "These rules help", worse: "Nothing found", unclear: "No gain is shown" };

/** @param {number} share */
const percent = (share) => `${Math.round(share * 100)}%`;

/** @param {number} value @param {number} digits */
function signed(value, digits) {
  const size = Math.abs(value).toFixed(digits);
  return Number(size) ? (value < 0 ? "−" : "+") + size : size;
}

/** An estimate with its 95% interval, on a scale with 0 in the middle. @param {number[]} values Low, estimate, high. @param {number} digits */
function interval(values, digits) {
  const reach = Math.max(...values.map(Math.abs), 10 ** -digits) * 1.15;
  const scale = make("div", "scale", make("i", "span"), make("i", "estimate"));
  ["low", "at", "high"].forEach((name, index) =>
    scale.style.setProperty(`--${name}`, `${50 + (50 * values[index]) / reach}%`),
  );
  const caption = `95% interval ${signed(values[0], digits)} to ${signed(values[2], digits)}`;
  return make(
    "div",
    "interval",
    make("span", "", "worse"),
    scale,
    make("span", "", "better"),
    make("small", "", caption),
  );
}

/** @param {NonNullable<Result["drill"]>} drill */
function drillFigures({ teams, shares, comparison }) {
  const successes = comparison.success.split(" or ");
  const rows = Object.keys(shares)
    .filter((outcome) => shares[outcome].share || comparison.shares[outcome].share || successes[0] === outcome)
    .map((outcome) => {
      const cells = [shares, comparison.shares].flatMap((each, side) => [
        make("td", "", percent(each[outcome].share)),
        make("td", `side-${side}`, bar(each[outcome].share)),
      ]);
      const lead = make("td", "", signed(100 * comparison.differences[outcome].difference, 0));
      return make("tr", successes.includes(outcome) ? "success" : "", make("td", "", outcome), ...cells, lead);
    });
  const names = [teams[0], comparison.team].map((name, side) =>
    Object.assign(make("th", `side-${side}`, name), { colSpan: 2 }),
  );
  return make(
    "table",
    "figures outcomes",
    make("tr", "", make("th", "", "Outcome"), ...names, make("th", "", "Points")),
    ...rows,
  );
}

/** @param {NonNullable<Result["series"]>} series */
function seriesFigures({ wins, draws, losses, margin }) {
  const tiles = [
    [`${wins.games}`, "won"],
    [`${draws.games}`, "drawn"],
    [`${losses.games}`, "lost"],
    [margin ? signed(margin.mean, 2) : "–", "goals a game"],
  ];
  return make("div", "tiles", ...tiles.map(([figure, name]) => make("p", "", make("b", "", figure), name)));
}

/** Whether the layer's tactics happened. @param {NonNullable<Result["series"]>} series */
function conduct({ expectations, orders }) {
  const rows = [
    ...expectations.map(({ text, met, words }) =>
      make(
        "li",
        met ? "met" : "missed",
        make("b", "", met ? "Met" : "Missed"),
        make("code", "", text),
        make("span", "", words.join("; ")),
      ),
    ),
    ...orders.map(({ order, words }) =>
      make("li", "", make("b", "", "Order"), make("code", "", order), make("span", "", words)),
    ),
  ];
  return rows.length ? [make("ul", "conduct", ...rows)] : [];
}

/** @param {Result} result @param {string[]} rivals The teams that the command line named. */
export function verdictParts({ verdict, conclusion, drill, series, learned }, rivals) {
  const isRival = rivals.includes(drill?.comparison.team ?? series?.teams[1] ?? "");
  const headlines = learned ? LEARNING_HEADLINES : isRival ? RIVAL_HEADLINES : HEADLINES;
  const card = make("div", `verdict ${verdict}`, make("h2", "", headlines[verdict]), make("p", "", conclusion));
  const [lead, margin] = [drill?.comparison.lead, series?.margin];
  if (lead)
    card.append(
      interval(
        [lead.low, lead.difference, lead.high].map((share) => 100 * share),
        1,
      ),
    );
  if (margin?.interval) card.append(interval([margin.interval[0], margin.mean, margin.interval[1]], 2));
  return [
    card,
    ...(drill ? [drillFigures(drill)] : []),
    ...(series ? [...conduct(series), seriesFigures(series)] : []),
  ];
}
