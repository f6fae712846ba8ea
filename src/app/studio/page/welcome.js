// The offer to start a team, where there is none.

import { byId } from "../../viewer/page/dom.js";
import { FLAGS } from "../../viewer/page/match.js";
import { Pitch } from "../../viewer/page/pitch.js";
import { GRASS, drawBall, drawPlayer } from "../../viewer/page/scene.js";
import { call } from "./api.js";

const LINE_UP = "-48 0,-27 -8,-27 8,-20 -24,-20 24,-12 0,3 -13,3 13,26 -22,26 22,31 0";

function drawLineUp() {
  const pitch = new Pitch(byId("welcome-pitch", HTMLCanvasElement));
  const places = LINE_UP.split(",").map((place) => place.split(" ").map(Number));
  pitch.begin(GRASS);
  pitch.markings(0.6);
  pitch.arrow([6, -14], [33, -17], 1.8, { stroke: "#8dffc4", width: 0.5 });
  pitch.arrow(places[8], [34, -18.5], 1.4, { stroke: "#fff", width: 0.25, dash: [0.7, 0.8] });
  places.forEach((position, index) =>
    drawPlayer(pitch, { position, bodyDegrees: 0, flags: index ? 0 : FLAGS.goalie }, index, 2),
  );
  drawBall(pitch, [6, -14], 2);
}

/** @param {import("./api.js").Listing} listing @returns {Promise<import("./api.js").Listing>} Once the team exists. */
export function offerToStart({ folder }) {
  const [welcome, start] = [byId("welcome", HTMLElement), byId("start", HTMLElement)];
  byId("welcome-file", HTMLElement).textContent = `${folder}/team.tactics`;
  welcome.hidden = false;
  drawLineUp();
  start.focus();
  return new Promise((resolve) => {
    start.onclick = async () => {
      await call("start");
      resolve(await call("team"));
      welcome.hidden = true;
    };
  });
}
