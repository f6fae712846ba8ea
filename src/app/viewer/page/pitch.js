// A canvas that is drawn on in metres, and the pitch's markings.

import { clamp } from "./dom.js";

/**
 * @typedef {import("./match.js").Point} Point
 * @typedef {{fill?: string, stroke?: string, width?: number, dash?: number[], alpha?: number}} Paint
 */

export const TEAM_COLOURS = ["#ffcb47", "#6cb8ff"];
export const INK = "#0d1217";
export const WARNING = "#ff7a7a";
/** The part of the ground that a canvas shows. */
export const GROUND = { length: 113, width: 74 };
const LABEL_FONT = "bold 20px system-ui, 'Liberation Sans', sans-serif";

/** @param {number} degrees */
export const radians = (degrees) => (degrees * Math.PI) / 180;

/** @param {Point} one @param {Point} other */
export const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

/** @param {Point} from @param {number} angle In radians. @param {number} length */
export const along = ([x, y], angle, length) => [x + Math.cos(angle) * length, y + Math.sin(angle) * length];

export class Pitch {
  /** CSS pixels to a metre. */
  scale = 1;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const context = canvas.getContext("2d", { alpha: false });
    if (!context) throw new Error("this browser cannot draw on a canvas");
    this.canvas = canvas;
    this.context = context;
  }

  /**
   * Starts a new picture with bare grass.
   * @param {string[]} stripes Two colours.
   * @param {number} zoom @param {Point} focus It is as near to the middle as the edges of the ground allow.
   */
  begin(stripes, zoom = 1, focus = [0, 0]) {
    const { canvas, context } = this;
    const slack = [GROUND.length, GROUND.width].map((size) => (size - size / zoom) / 2);
    const centre = focus.map((metres, axis) => clamp(metres, -slack[axis], slack[axis]));
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round((width * GROUND.width) / GROUND.length);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.scale = (canvas.clientWidth / GROUND.length) * zoom;
    const pixels = (width / GROUND.length) * zoom;
    context.setTransform(pixels, 0, 0, pixels, width / 2 - centre[0] * pixels, height / 2 - centre[1] * pixels);
    Object.assign(context, { globalAlpha: 1, lineCap: "round", lineJoin: "round", fillStyle: stripes[0] });
    context.fillRect(-60, -40, 120, 80);
    context.fillStyle = stripes[1];
    for (let x = -52.5; x < 52.5; x += 15) context.fillRect(x, -40, 7.5, 80);
  }

  /** @param {number} alpha */
  markings(alpha) {
    const paint = { stroke: "#fff", width: Math.max(0.16, 1 / this.scale), alpha };
    this.shape(paint, (path) => {
      path.rect(-52.5, -34, 105, 68);
      path.moveTo(0, -34);
      path.lineTo(0, 34);
    });
    this.circle([0, 0], 9.15, paint);
    for (const x of [-41.5, 0, 41.5]) this.circle([x, 0], 0.3, { fill: "#fff", alpha });
    const arc = Math.acos(5.5 / 9.15);
    for (const end of [-1, 1]) {
      const inward = end > 0 ? Math.PI : 0;
      this.shape(paint, (path) => {
        path.arc(end * 41.5, 0, 9.15, inward - arc, inward + arc);
        path.rect(end * 36, -20.16, end * 16.5, 40.32);
        path.rect(end * 47, -9.16, end * 5.5, 18.32);
      });
      this.shape({ ...paint, fill: "#ffffff50" }, (path) => path.rect(end * 52.5, -7.01, end * 2.2, 14.02));
    }
  }

  /** @param {Paint} paint @param {(path: CanvasPath) => void} outline */
  shape({ fill, stroke, width = 0.15, dash = [], alpha = 1 }, outline) {
    const { context } = this;
    context.beginPath();
    outline(context);
    context.globalAlpha = alpha;
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (stroke) {
      Object.assign(context, { strokeStyle: stroke, lineWidth: width });
      context.setLineDash(dash);
      context.stroke();
    }
  }

  /** @param {Point} centre @param {number} radius @param {Paint} paint */
  circle([x, y], radius, paint) {
    this.shape(paint, (path) => path.arc(x, y, radius, 0, 2 * Math.PI));
  }

  /** @param {Point[]} points @param {Paint} paint */
  line(points, paint) {
    this.shape(paint, (path) => points.forEach(([x, y]) => path.lineTo(x, y)));
  }

  /** @param {Point} from @param {Point} to @param {number} head The length of its barbs. @param {Paint} paint */
  arrow(from, to, head, paint) {
    const back = Math.atan2(from[1] - to[1], from[0] - to[0]);
    this.line([from, to], paint);
    this.line([along(to, back - 0.45, head), to, along(to, back + 0.45, head)], { ...paint, dash: [] });
  }

  /** @param {string} text @param {Point} centre @param {number} height @param {string} colour */
  label(text, [x, y], height, colour) {
    const { context } = this;
    // Browsers round small fonts, so the text is set large and then shrunk.
    context.save();
    context.transform(height / 20, 0, 0, height / 20, x, y);
    Object.assign(context, { globalAlpha: 1, fillStyle: colour, textAlign: "center" });
    context.font = LABEL_FONT;
    context.fillText(text, 0, 7);
    context.restore();
  }

  /**
   * A label on a plate of its own, which can be read over anything.
   * @param {string} text @param {Point} centre @param {number} height @param {string} colour @param {string} plate
   */
  tag(text, [x, y], height, colour, plate) {
    this.context.font = LABEL_FONT;
    const half = Math.max(0, this.context.measureText(text).width / 20 - 0.6) * (height / 2);
    this.line(
      [
        [x - half, y],
        [x + half + 0.001, y],
      ],
      { stroke: plate, width: height * 1.3 },
    );
    this.label(text, [x, y], height, colour);
  }

  /** From metres in the picture last drawn to CSS pixels on the canvas. */
  toCanvas() {
    const ratio = this.canvas.clientWidth / this.canvas.width;
    return new DOMMatrix().scale(ratio).multiply(this.context.getTransform());
  }

  /**
   * The nearest of some places to a pointer, as an index; -1 if none is within a finger's reach.
   * @param {MouseEvent} event @param {(Point | null)[]} places
   */
  nearest(event, places) {
    const { x, y } = this.toCanvas().inverse().transformPoint({ x: event.offsetX, y: event.offsetY });
    const distances = places.map((place) => (place ? distance(place, [x, y]) : Infinity));
    const least = distances.reduce((one, other) => Math.min(one, other), Infinity);
    return least * this.scale < 24 ? distances.indexOf(least) : -1;
  }
}
