// Which part of the ground the board shows.

import { clamp } from "../../viewer/page/dom.js";
import { GROUND } from "../../viewer/page/pitch.js";

/** @typedef {import("./api.js").Point} Point */

const CLOSEST_ZOOM = 1.9;
const MARGIN_METRES = 6;
/** A thing this near to the picture's edge has it framed anew. */
const EDGE_METRES = 1.5;
const SIZES = [GROUND.length, GROUND.width];

export class Camera {
  zoom = 1;
  centre = [0, 0];

  /** Shows all of the points, as closely as it can. @param {Point[]} points */
  frame(points) {
    const ends = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))));
    const fits = ends.map(([least, most], axis) => SIZES[axis] / (most - least + 2 * MARGIN_METRES));
    this.zoom = clamp(Math.min(...fits), 1, CLOSEST_ZOOM);
    this.centre = ends.map(([least, most]) => (least + most) / 2);
  }

  /** Keeps still unless one of the points would be out of sight. @param {Point[]} points */
  keepInSight(points) {
    const isInSight = (/** @type {Point} */ point) =>
      point.every((metres, axis) => Math.abs(metres - this.centre[axis]) < SIZES[axis] / this.zoom / 2 - EDGE_METRES);
    if (!points.every(isInSight)) this.frame(points);
  }
}
