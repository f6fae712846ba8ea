// Telling the user something, and asking.

import { byId, make } from "../../viewer/page/dom.js";

const TOAST_MILLISECONDS = { news: 5000, fault: 10_000 };
let toastTimer = 0;

/** @param {string} text @param {keyof TOAST_MILLISECONDS} kind */
export function tell(text, kind = "news") {
  const toast = byId("toast", HTMLElement);
  Object.assign(toast, { textContent: text[0].toUpperCase() + text.slice(1), className: kind });
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => toast.replaceChildren(), TOAST_MILLISECONDS[kind]);
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : `${error}`) || "That did not work.";

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} className @param {() => unknown} act @param {(Node | string)[]} children */
export function button(className, act, ...children) {
  return Object.assign(make("button", className, ...children), { type: "button", onclick: act });
}

/** A message's `quoted words` become code. @param {string} text */
export const withCode = (text) => text.split("`").map((part, index) => (index % 2 ? make("code", "", part) : part));

/**
 * @param {string} title @param {(Node | string)[]} body @param {string[]} answers Enter gives the first.
 * @returns {Promise<string>} The answer, or "" for Esc.
 */
export function ask(title, body, answers) {
  const dialog = byId("question", HTMLDialogElement);
  const buttons = answers.map((value, index) =>
    Object.assign(make("button", index ? "" : "primary", value), { value, formNoValidate: index > 0 }),
  );
  const heading = Object.assign(make("h2", "", title), { id: "question-title" });
  const form = make("form", "", heading, ...body, make("div", "group", ...buttons));
  dialog.replaceChildren(Object.assign(form, { method: "dialog" }));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

/** @param {string} title @param {string} value @param {string} verb @returns {Promise<string>} A file's name, or "". */
export async function askForName(title, value, verb) {
  const name = Object.assign(make("input", ""), { value, required: true, pattern: "[\\w\\-]{1,40}" });
  const field = make("label", "", "Its name, of letters, digits and hyphens", name);
  return (await ask(title, [field], [verb, "Cancel"])) === verb ? name.value : "";
}
