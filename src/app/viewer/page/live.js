// Follows a match that is being played, as src/app/viewer/live.rs serves it.

import { byId } from "./dom.js";

/** @typedef {import("./match.js").MatchData & {ending: string | null}} News */

/** @param {object | null} known @returns {Promise<News>} */
async function ask(known) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(known) };
  return (await fetch("news", options)).json();
}

/** The match so far, once it has begun. */
export async function firstNews() {
  byId("status", HTMLElement).textContent = "Waiting for the kick-off.";
  for (;;) {
    const news = await ask({ frames: 0, chunks: {} });
    if (news.frames.length) return news;
    if (news.ending !== null) throw new Error(news.ending);
  }
}

/** @param {import("./replay.js").Replay} replay @param {import("./trace.js").Traces} traces */
export async function followLive(replay, traces) {
  const [{ match }, button, note] = [replay, byId("live", HTMLElement), byId("live-note", HTMLElement)];
  button.onclick = () => {
    replay.seek(match.last);
    if (!replay.isPlaying) replay.togglePlay();
  };
  button.hidden = false;
  if (!location.hash) replay.togglePlay();
  try {
    while (match.isGrowing) {
      const chunks = Object.fromEntries([...traces.byPlayer].map(([player, { chunks }]) => [player, chunks.length]));
      const news = await ask({ frames: match.rows.length, chunks });
      await match.extend(news);
      traces.extend(news.traces);
      [match.isGrowing, note.textContent] = [news.ending === null, news.ending];
      button.hidden = !match.isGrowing;
      replay.redraw();
    }
    for (;;) await ask(null);
  } catch {
    note.textContent ||= "abc2 has stopped, so the match ends here.";
    [button.hidden, match.isGrowing] = [true, false];
  }
}
