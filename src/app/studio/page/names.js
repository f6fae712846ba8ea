// The list of every name that a rule can use.

import { byId, make } from "../../viewer/page/dom.js";
import { ask } from "./notices.js";
import { keyOf } from "./words.js";

/** @param {import("./words.js").Words} words @param {import("./api.js").Word} word */
function entry(words, word) {
  const range = word.kind !== "skill" && word.range.every(Number.isFinite) ? word.range.join(" to ") : "";
  const facts = new Set([word.kind, range && `${word.unit}, ${range}`, ...words.shapes(word).map(({ name }) => name)]);
  const notes = make("p", "note", [...facts].filter(Boolean).join(" · "));
  return make("li", "", make("code", "", word.names.join(", ")), " ", word.meaning, notes);
}

/** @param {import("./words.js").Words} words */
export function setUpNames(words) {
  byId("names", HTMLElement).onclick = () => {
    const entries = words.all.map((word) => entry(words, word));
    const search = Object.assign(make("input", ""), { type: "search", ariaLabel: "Search", placeholder: "Search" });
    search.oninput = () => {
      const wanted = keyOf(search.value).split("_");
      for (const item of entries) item.hidden = !wanted.every((part) => keyOf(item.textContent ?? "").includes(part));
    };
    void ask("Names", [search, Object.assign(make("ul", "", ...entries), { id: "name-list" })], ["Close"]);
    search.focus();
  };
}
