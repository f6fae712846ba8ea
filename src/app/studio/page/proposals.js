// The rules that a learning proposes. Accepting one is an edit like any other, so it can be undone and must be saved.

import { make } from "../../viewer/page/dom.js";

/** @typedef {import("./api.js").Proposal} Proposal @typedef {import("./team.js").Team} Team */

/** The file that extends another team, or else the one that a whole team may have. @param {Team} team */
function layerFile(team) {
  const own = [...team.files.values()].filter(({ path, home }) => home === "own" && /^[^/]*\.tactics$/i.test(path));
  const named = own.find(({ path }) => path.toLowerCase() === "team.tactics");
  return (named ?? own.find(({ text }) => /^\W*extends\W*$/im.test(text)))?.path ?? "team.tactics";
}

/** @param {string} text */
const bare = (text) => text.replace(/\s/g, "");

/**
 * A layer cannot remove or replace a rule of its own, so such a rule is turned into a comment where it stands.
 * @param {string} text @param {import("./api.js").Rule} rule @param {string[]} successors
 */
function displace(text, rule, successors) {
  const lines = text.split("\n");
  let [end, left] = [rule.line - 1, bare(rule.text).length];
  for (; left > 0 && end < lines.length; end++) {
    if (lines[end].trimStart().startsWith("*")) continue;
    left -= bare(lines[end]).length;
    lines[end] = `* ${lines[end]}`;
  }
  lines.splice(end, 0, ...successors);
  return lines.join("\n");
}

/** @param {Team} team @param {Proposal} proposal */
async function accept(team, { name, text, lines, displaced }) {
  await team.inTurn(team.check);
  const layer = layerFile(team);
  if (team.textOf(layer)?.includes(text)) return;
  const within = (/** @type {string} */ wanted) =>
    lines.flatMap(([section, line]) => (section === wanted ? [line] : []));
  const own = team.contents.rules.find((rule) => rule.text === displaced && team.textOf(rule.file) !== null);
  /** @type {import("./team.js").Texts} */
  const texts = own ? { [own.file]: displace(team.textOf(own.file) ?? "", own, within("Replace")) } : {};
  const labels = within("Inputs").length ? `\n* Inputs\n${within("Inputs").join("\n")}\n` : "";
  const addition = own ? labels : text;
  if (addition) texts[layer] = `${(texts[layer] ?? team.textOf(layer) ?? "").trimEnd()}\n${addition}`;
  team.edit(`accept ${name}`, texts, { path: own?.file ?? layer });
}

/** @param {Team} team @param {Proposal} proposal */
function card(team, proposal) {
  const [yes, no] = [make("button", "primary", "Accept"), make("button", "", "Reject")];
  const [choice, rules] = [make("div", "choice", yes, no), proposal.lines.filter(([section]) => section !== "Inputs")];
  const item = make(
    "li",
    "",
    make("b", "", proposal.words),
    ...rules.map(([section, line]) => make("code", "", section === "Remove" ? `Remove ${line}` : line)),
    make("span", "note", proposal.evidence.join(" ")),
    choice,
  );
  const state = Object.assign(make("span", ""), { tabIndex: -1 });
  yes.onclick = () => {
    state.textContent = "Accepted. Undo takes it back.";
    choice.replaceChildren(state);
    state.focus();
    return accept(team, proposal);
  };
  no.onclick = () => {
    state.textContent = "Rejected.";
    choice.replaceChildren(state, yes);
    state.focus();
  };
  return item;
}

/** @param {Team} team @param {NonNullable<import("./api.js").Result["learned"]>} learned */
export function proposalParts(team, { rules, left_out }) {
  const list = (/** @type {Proposal[]} */ all) => make("ul", "proposals", ...all.map((each) => card(team, each)));
  return [
    ...(rules.length ? [make("h3", "", "The learned rules"), list(rules)] : []),
    ...(left_out.length ? [make("h3", "", "Left out, for lack of evidence"), list(left_out)] : []),
  ];
}
