// Opens the match and joins the page's parts.

import { setUpControls } from "./controls.js";
import { byId } from "./dom.js";
import { setUpInspector } from "./inspector.js";
import { firstNews, followLive } from "./live.js";
import { Match } from "./match.js";
import { Replay } from "./replay.js";
import { setUpReport } from "./report.js";
import { setUpScene } from "./scene.js";
import { setUpSetPieces } from "./setpiece.js";
import { setUpLink, setUpTimeline } from "./timeline.js";
import { Traces } from "./trace.js";

try {
  const holder = document.getElementById("data");
  /** @type {import("./match.js").MatchData} */
  const data = holder ? JSON.parse(holder.textContent ?? "") : await firstNews();
  const replay = new Replay(await Match.open(data));
  replay.match.isGrowing = !holder;
  const traces = new Traces(data.traces, () => replay.redraw());
  setUpScene(replay, traces);
  setUpInspector(replay, traces);
  setUpSetPieces(replay, traces);
  setUpTimeline(replay);
  setUpControls(replay, data.traces.length > 0 || !holder);
  setUpReport(replay);
  setUpLink(replay);
  // A league's link says how many folders up its table is.
  const depth = /^\?table=(\d)$/.exec(location.search)?.[1];
  Object.assign(byId("league", HTMLElement), { href: `${"../".repeat(Number(depth))}index.html`, hidden: !depth });
  // The studio asks what is on show.
  Object.assign(window, { replay });
  addEventListener("resize", () => replay.redraw());
  byId("status", HTMLElement).hidden = true;
  byId("page", HTMLElement).hidden = false;
  if (!holder) void followLive(replay, traces);
} catch (error) {
  byId("status", HTMLElement).textContent = `The match cannot be shown: ${error}`;
  throw error;
}
