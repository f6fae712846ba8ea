// Discarding, renaming and deleting a file. Each is one transaction, which also mends the lines that name the file.

import { make } from "../../viewer/page/dom.js";
import { Refusal, call } from "./api.js";
import { compareLines, differenceView, withMentionsOf, withoutMentions, wordFor } from "./lines.js";
import { ask, askForName } from "./notices.js";
import { fileName, isScratch, kindOf, stemOf } from "./team.js";

/**
 * @typedef {import("./team.js").Team} Team
 * @typedef {import("./team.js").Texts} Texts
 */

/** Shows all that would change, and makes the change if the user agrees. @param {Team} team @param {string} verb @param {string} path @param {Texts} texts */
async function offer(team, verb, path, texts) {
  const body = Object.entries(texts).flatMap(([each, text]) => {
    const old = team.textOf(each);
    const fate = text === null ? " goes" : old === null ? " comes back" : "";
    if (old === text) return [];
    return [make("h3", "", each + fate), ...(fate ? [] : [differenceView(old, text)])];
  });
  const note = make("p", "note", "Undo takes this back.");
  if ((await ask(`${verb} ${path}?`, [...body, note], ["Keep it", verb])) !== verb) return;
  team.edit(`${verb.toLowerCase()} ${path}`, texts, { path });
}

/** The files whose drafts make no sense without that of `path`, and `path` itself. @param {Team} team @param {string} path */
function tiedTo(team, path) {
  const isNewOrGone = (/** @type {string} */ each) => !team.disk.has(each) || team.textOf(each) === null;
  const changed = compareLines(team.savedText(path), team.textOf(path)).filter(({ sign }) => sign !== " ");
  const isNamed = (/** @type {string} */ each) => !isNewOrGone(path) && changed.some(({ text }) => wordFor(text, each));
  const tied = new Set([path, ...Object.keys(team.drafts).filter((each) => isNewOrGone(each) && isNamed(each))]);
  for (const each of tied) {
    const pairs = team.renamings.filter((pair) => pair.includes(each) && pair.every(isNewOrGone));
    pairs.flat().forEach((other) => tied.add(other));
  }
  return { tied, named: [...tied].filter(isNewOrGone) };
}

/** Takes a file back to what is now on disk. @param {Team} team @param {string} path */
export const discard = (team, path) =>
  team.inTurn(async () => {
    await team.readDisk();
    const { tied, named } = tiedTo(team, path);
    /** @type {Texts} */
    const texts = Object.fromEntries([...tied].map((each) => [each, team.savedText(each)]));
    for (const [other, text] of Object.entries(team.drafts)) {
      if (tied.has(other) || text === null) continue;
      texts[other] = withMentionsOf(team.savedText(other) ?? text, text, named, kindOf(other));
    }
    await offer(team, "Discard", path, texts);
  });

/** The team's other files after `change`. @param {Team} team @param {(text: string, path: string) => string} change */
function changedFiles(team, change) {
  const own = [...team.files.values()].filter(({ path, home }) => home === "own" && kindOf(path) !== "formation");
  const texts = own.map(({ path, text }) => [path, change(text, path)]);
  return Object.fromEntries(texts.filter(([path, text]) => text !== team.textOf(path)));
}

/** Refuses what would add an error to the team. @param {Team} team @param {Texts} texts */
async function checked(team, texts) {
  const errorsWith = async (/** @type {Texts} */ drafts) =>
    (await call("check", { drafts })).problems.filter(({ isWarning }) => !isWarning);
  const [before, after] = [await errorsWith(team.drafts), await errorsWith({ ...team.drafts, ...texts })];
  const added = after.find(({ cause }) => before.every((known) => known.cause !== cause));
  if (added) throw new Refusal(`Nothing was changed, since ${added.file} would have an error: ${added.cause}`);
  return texts;
}

/** @param {Team} team @param {string} path */
export const remove = (team, path) =>
  team.inTurn(async () => {
    if (isScratch(path)) return offer(team, "Delete", path, { [path]: null });
    const others = changedFiles(team, (text, other) => withoutMentions(text, path, kindOf(other)));
    await offer(team, "Delete", path, await checked(team, { ...others, [path]: null }));
  });

/** @param {Team} team @param {string} path */
export const rename = (team, path) =>
  team.inTurn(async () => {
    const stem = await askForName(`Rename ${path}`, stemOf(path), "Rename");
    if (!stem || stem === stemOf(path)) return;
    const name = stem + fileName(path).slice(stemOf(path).length);
    const to = path.slice(0, -fileName(path).length) + name;
    const isTaken = [...team.files.keys(), ...team.disk.keys()].some(
      (other) => other.toLowerCase() === to.toLowerCase() && (other !== to || team.files.has(to)),
    );
    if (isTaken) throw new Refusal(`The team has a ${to} already.`);
    // A bare name under `* Remove` is that of the inherited set piece, and stays.
    const renamed = (/** @type {string} */ line, word = fileName(wordFor(line, path) ?? "")) =>
      word.includes(".") ? line.replace(word, name) : line;
    const others = changedFiles(team, (text) => text.replace(/.+/g, (line) => renamed(line)));
    const texts = await checked(team, { ...others, [path]: null, [to]: team.textOf(path) });
    team.renamings.push([path, to]);
    team.edit(`rename ${path}`, texts, { path: to, from: path });
  });

/** Makes a moment from a replay one of the team's drills. @param {Team} team @param {string} path */
export function keepAsDrill(team, path) {
  const own = team.freePath("drills", stemOf(path), "drill");
  team.edit(`keep ${stemOf(path)} as a drill`, { [path]: null, [own]: team.textOf(path) }, { path: own, from: path });
}
