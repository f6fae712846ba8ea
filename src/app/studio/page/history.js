// The one history of all that is done on the page: typing, drags, discards, and changes on disk.

/**
 * @typedef {object} Step
 * @property {string} label What was done, such as "typing in team.tactics".
 * @property {(isUndo: boolean) => void} apply Takes it back or does it again, and brings that into sight.
 */

const MOST_STEPS = 500;

/** Its event is "change". */
export class History extends EventTarget {
  /** @type {Step[]} */
  done = [];
  /** @type {Step[]} */
  undone = [];

  /** @param {Step} step One that has just been made. */
  record(step) {
    this.done = [...this.done.slice(1 - MOST_STEPS), step];
    this.undone = [];
    this.dispatchEvent(new Event("change"));
  }

  /** @param {boolean} isUndo @returns {Step | undefined} The one that was undone or redone. */
  turn(isUndo) {
    const step = (isUndo ? this.done : this.undone).pop();
    if (!step) return;
    (isUndo ? this.undone : this.done).push(step);
    step.apply(isUndo);
    this.dispatchEvent(new Event("change"));
    return step;
  }
}
