// Opens the match and joins the page's parts.

import { setUpControls } from "./controls.js";
import { byId } from "./dom.js";
import { setUpInspector } from "./inspector.js";
import { Match } from "./match.js";
import { Replay } from "./replay.js";
import { setUpReport } from "./report.js";
import { setUpScene } from "./scene.js";
import { setUpSetPieces } from "./setpiece.js";
import { setUpLink, setUpTimeline } from "./timeline.js";
import { Traces } from "./trace.js";

try {
  const holder = byId("data", HTMLScriptElement);
  /** @type {import("./match.js").MatchData} */
  const data = JSON.parse(holder.text);
  const replay = new Replay(await Match.open(data));
  const traces = new Traces(data.traces, () => replay.redraw());
  setUpScene(replay, traces);
  setUpInspector(replay, traces);
  setUpSetPieces(replay, traces);
  setUpTimeline(replay);
  setUpControls(replay, data.traces.length > 0);
  setUpReport(replay);
  setUpLink(replay);
  addEventListener("resize", () => replay.redraw());
  byId("status", HTMLElement).hidden = true;
  byId("page", HTMLElement).hidden = false;
} catch (error) {
  byId("status", HTMLElement).textContent = `The match cannot be shown: ${error}`;
  throw error;
}
