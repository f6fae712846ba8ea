// The names that the team's files can use, with the labels that those files draw.

/**
 * @typedef {import("./api.js").Word} Word
 * @typedef {import("./api.js").Label} Label
 */

/** Letter case never matters, and a space or hyphen is an underscore. @param {string} name */
export const keyOf = (name) =>
  name
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, "_");

export const NAME = /[\p{L}_][\p{L}\d_]*(?:\.[\p{L}_][\p{L}\d_]*)?/gu;

const SHAPES = ["4-4-2", "3-5-2", "4-2-3-1", "5-3-2"];

export class Words {
  /** @param {import("./api.js").Answers["words"]} vocabulary @param {import("./team.js").Team} team */
  constructor({ words, zones, events, parameterLabels }, team) {
    this.fixed = words;
    this.zones = zones;
    this.events = events;
    this.parameterLabels = parameterLabels;
    this.team = team;
    this.byKey = new Map(words.flatMap((word) => word.names.map((name) => [keyOf(name), word])));
  }

  /** With the terms that the files name. */
  get all() {
    return [...this.team.contents.terms, ...this.fixed];
  }

  /** @param {string} name */
  find(name) {
    const key = keyOf(name);
    return this.team.contents.terms.find(({ names }) => keyOf(names[0]) === key) ?? this.byKey.get(key);
  }

  /** The labels that have a shape: the ready-made ones, unless a file draws them again. @param {Word} word */
  shapes(word) {
    const drawn = this.team.contents.labels.filter(({ owner }) => this.find(owner) === word);
    return [...new Map([...word.labels, ...drawn].map((label) => [keyOf(label.name), label])).values()];
  }

  /** All that can follow `name is`. @param {string} name @returns {string[]} */
  labelNames(name) {
    const [word, { formations, roles, routines, phases }] = [this.find(name), this.team.contents];
    if (keyOf(name) === "phase") return phases;
    if (!word)
      return keyOf(name) === "formation" ? [...formations, ...SHAPES] : /\.(purge|refuse)$/i.test(name) ? ["Yes"] : [];
    /** @type {Record<string, string[]>} */
    const others = {
      skill: ["Forbidden"],
      place: this.zones,
      parameter: this.parameterLabels,
      "our shirt": roles.map((role) => role.replaceAll(" ", "_")),
      routine: routines,
    };
    const more = others[word.kind] ?? others[word.unit] ?? [];
    return [...new Set([...this.shapes(word).map((label) => label.name), ...more])];
  }
}
