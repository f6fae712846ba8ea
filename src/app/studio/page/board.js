// The replay page's pitch, with a button over each thing that can be moved, so that keys work as well as a pointer.

import { byId, clamp, make } from "../../viewer/page/dom.js";
import { Pitch, distance } from "../../viewer/page/pitch.js";
import { GRASS } from "../../viewer/page/scene.js";

/**
 * @typedef {import("./api.js").Point} Point
 *
 * @typedef {object} Handle
 * @property {string} key Stays the same from one picture to the next.
 * @property {string} name
 * @property {Point} point
 * @property {() => unknown} [onPick] It was clicked or grabbed.
 * @property {(to: Point) => unknown} [onMove]
 * @property {(from: Point, to: Point, isByPointer: boolean) => unknown} [onDrop] It is held until this settles.
 *
 * @typedef {{draw: () => Handle[]}} Picture
 */

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEP_METRES = { plain: 0.5, shifted: 5 };
/** A pointer that moves less than this has only clicked. */
const CLICK_PIXELS = 3;

/** To the decimetre, and on the pitch. @param {Point} point */
const tidy = ([x, y]) => [clamp(x, -52.5, 52.5), clamp(y, -34, 34)].map((metres) => Math.round(metres * 10) / 10);

/** @param {Point} point */
export const pointText = (point) => point.map((metres) => Number(metres.toFixed(1))).join(", ");

export class Board {
  pitch = new Pitch(byId("pitch", HTMLCanvasElement));
  /** @type {Picture | null} */
  #picture = null;
  /** @type {Map<string, Point>} Where things are being moved to, before the file says so. */
  #held = new Map();
  /** @type {Map<string, {handle: Handle, element: HTMLButtonElement}>} */
  #handles = new Map();
  #isRedrawDue = false;

  constructor() {
    new ResizeObserver(() => this.redraw()).observe(this.pitch.canvas);
  }

  /** @param {Picture | null} picture */
  show(picture) {
    this.#picture = picture;
    this.redraw();
  }

  /** @param {Picture} picture */
  shows(picture) {
    return this.#picture === picture;
  }

  /** Where to draw a thing. @param {string} key @param {Point} point Where its file has it. */
  placeOf(key, point) {
    return this.#held.get(key) ?? point;
  }

  /** Draws bare grass, and gives the radius of a player. @param {number} zoom @param {Point} centre */
  begin(zoom = 1, centre = [0, 0]) {
    this.pitch.begin(GRASS, zoom, centre);
    this.pitch.markings(0.6);
    return 9 / this.pitch.scale;
  }

  redraw() {
    if (this.#isRedrawDue) return;
    this.#isRedrawDue = true;
    requestAnimationFrame(() => {
      this.#isRedrawDue = false;
      this.#draw();
    });
  }

  #draw() {
    if (this.#picture && this.pitch.canvas.clientWidth) this.#lay(this.#picture.draw());
  }

  /** @param {Handle[]} handles */
  #lay(handles) {
    const [toCanvas, before] = [this.pitch.toCanvas(), this.#handles];
    this.#handles = new Map();
    for (const handle of handles) {
      const element = before.get(handle.key)?.element ?? this.#newElement(handle.key);
      const point = this.placeOf(handle.key, handle.point);
      const { x, y } = toCanvas.transformPoint({ x: point[0], y: point[1] });
      Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
      element.ariaLabel = element.title = `${handle.name} at ${pointText(point)}`;
      const isOutOfSight = x < 0 || y < 0 || x > this.pitch.canvas.clientWidth || y > this.pitch.canvas.clientHeight;
      // Hiding what is being moved would take it out of the user's hand.
      element.hidden = isOutOfSight && element !== document.activeElement;
      this.#handles.set(handle.key, { handle, element });
    }
    for (const [key, { element }] of before) if (!this.#handles.has(key)) element.remove();
  }

  /** @param {string} key */
  #newElement(key) {
    const element = make("button", "");
    element.dataset.key = key;
    const handle = () => this.#handles.get(key)?.handle;
    const place = () => this.placeOf(key, handle()?.point ?? [0, 0]);
    /** @type {Point | null} */
    let from = null;
    const move = (/** @type {Point} */ to) => {
      if (!handle()?.onDrop) return;
      from ??= place();
      this.#held.set(key, tidy(to));
      handle()?.onMove?.(tidy(to));
      this.redraw();
    };
    const drop = async (/** @type {boolean} */ isByPointer) => {
      const [start, to] = [from, place()];
      from = null;
      if (!start) return;
      try {
        await handle()?.onDrop?.(start, to, isByPointer);
      } finally {
        if (this.#held.get(key) === to) this.#held.delete(key);
        // A move that began before the next frame would start from the handle's old place.
        this.#draw();
      }
    };
    element.onclick = () => handle()?.onPick?.();
    element.onpointerdown = (down) => {
      // The picture may shift under a drag, so distances are taken from where it began.
      const [start, scale] = [place(), this.pitch.scale];
      element.setPointerCapture(down.pointerId);
      handle()?.onPick?.();
      element.onpointermove = ({ clientX, clientY }) => {
        const pixels = [clientX - down.clientX, clientY - down.clientY];
        if (from || distance(pixels, [0, 0]) > CLICK_PIXELS)
          move(start.map((metres, axis) => metres + pixels[axis] / scale));
      };
    };
    element.onlostpointercapture = () => {
      element.onpointermove = null;
      return drop(true);
    };
    element.onkeydown = (event) => {
      const [arrow, step] = [ARROWS[event.key], event.shiftKey ? STEP_METRES.shifted : STEP_METRES.plain];
      if (!arrow) return;
      event.preventDefault();
      if (!from) handle()?.onPick?.();
      move(place().map((metres, axis) => metres + arrow[axis] * step));
    };
    element.onkeyup = (event) => event.key in ARROWS && drop(false);
    element.onblur = () => drop(false);
    byId("handles", HTMLElement).append(element);
    return element;
  }
}
