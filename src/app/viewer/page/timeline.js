// The scrubber with its marks, and the link that names a cycle and a player.

import { byId, make } from "./dom.js";
import { momentText, numberOf, sideOf } from "./match.js";

/** @typedef {import("./replay.js").Replay} Replay */

/** @type {Record<string, string>} */
const MARK_NAMES = {
  goal: "Goal",
  shot: "Shot on target",
  miss: "Shot wide",
  lost: "Ball lost",
  penalty: "Penalty scored",
  "penalty-miss": "Penalty missed",
};
/** Browsers limit how often a page may change its address. */
const LINK_DELAY_MILLISECONDS = 250;

/** @param {Replay} replay */
export function setUpTimeline(replay) {
  const { match } = replay;
  /** @param {number} index */
  const share = (index) => `${(100 * index) / Math.max(match.last, 1)}%`;
  /** @param {import("./match.js").MatchEvent} mark */
  const markButton = (mark) => {
    const button = make("button", `side-${mark.side}`, make("i", `mark ${mark.kind}`));
    const by = mark.player === null ? match.names[mark.side] : match.playerName(mark.player);
    button.title = `${mark.isDeflected ? "Deflected goal" : MARK_NAMES[mark.kind]}: ${by}, cycle ${momentText(match.frame(mark.frame))}`;
    button.dataset.kind = mark.kind;
    button.style.left = share(mark.frame);
    // Keys of their own reach the marks, which spares a hundred tab stops.
    button.tabIndex = -1;
    button.onclick = () => replay.show(mark);
    return button;
  };
  const scrubber = byId("scrubber", HTMLInputElement);
  let laidOut = -1;
  scrubber.oninput = () => replay.seek(scrubber.valueAsNumber);
  replay.views.push(() => {
    if (laidOut !== match.last) {
      scrubber.max = `${(laidOut = match.last)}`;
      byId("marks", HTMLElement).replaceChildren(...match.marks.map(markButton));
      byId("penalty-key", HTMLElement).hidden = !match.marks.some(({ kind }) => kind.startsWith("penalty"));
    }
    scrubber.valueAsNumber = replay.index;
    scrubber.style.setProperty("--played", share(replay.index));
  });
}

/**
 * Follows and keeps up an address such as `#cycle=1200+3&player=l7`.
 * @param {Replay} replay
 */
export function setUpLink(replay) {
  let timer = 0;
  const follow = () => {
    clearTimeout(timer);
    const cycle = /cycle=(\d+)(?:\+(\d+))?/.exec(location.hash);
    const player = /player=([lr])(1[01]|[1-9])\b/.exec(location.hash);
    if (cycle) replay.pauseAt(replay.match.indexAt({ time: Number(cycle[1]), stoppage: Number(cycle[2] ?? 0) }));
    replay.select(player && "lr".indexOf(player[1]) * 11 + Number(player[2]) - 1);
  };
  const keepUp = () => {
    const { match, index, player } = replay;
    const chosen = player === null ? "" : `&player=${"lr"[sideOf(player)]}${numberOf(player)}`;
    history.replaceState(null, "", `#cycle=${momentText(match.frame(index))}${chosen}`);
  };
  addEventListener("hashchange", follow);
  follow();
  replay.views.push(() => {
    clearTimeout(timer);
    if (!replay.isPlaying) timer = window.setTimeout(keepUp, LINK_DELAY_MILLISECONDS);
  });
}
