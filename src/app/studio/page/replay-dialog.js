// Shows the replay page over the studio, and takes a moment from it.

import { byId, make } from "../../viewer/page/dom.js";
import { momentText, sideOf } from "../../viewer/page/match.js";
import { Refusal, call } from "./api.js";
import { messageOf } from "./notices.js";

export class ReplayDialog {
  #dialog = byId("replay-dialog", HTMLDialogElement);
  #frame = byId("replay-frame", HTMLIFrameElement);
  #hint = byId("replay-dialog-hint", HTMLElement);
  #log = "";

  /** @param {(name: string, text: string, player: number | null) => void} onMoment Gets a drill and one of its players. */
  constructor(onMoment) {
    byId("leave", HTMLElement).onclick = () => this.#dialog.close();
    byId("take", HTMLElement).onclick = () =>
      this.#take(onMoment).catch((error) => (this.#hint.textContent = messageOf(error)));
    this.#dialog.onclose = () => this.#frame.removeAttribute("src");
    this.#frame.onload = () => {
      // Keys pressed in the frame do not reach this page. With the focus there, the replay's own work at once.
      this.#frame.contentWindow?.addEventListener("keydown", (event) => this.#hear(event), { capture: true });
      if (this.#dialog.open) this.#frame.focus();
    };
    this.#dialog.onkeydown = (event) => this.#hear(event);
    const earlier = byId("earlier", HTMLDetailsElement);
    earlier.ontoggle = async () => {
      const links = (earlier.open ? await call("replays") : []).map((log) => this.link(log, log));
      byId("earlier-list", HTMLElement).replaceChildren(
        ...(links.length ? links : [make("p", "note", "There are none yet.")]),
      );
    };
  }

  /** A plain click opens it here, and any other does what it does on every link. @param {string} title @param {string} log */
  link(title, log) {
    const link = Object.assign(make("a", "", title), {
      href: `replay/${log.split("/").map(encodeURIComponent).join("/")}`,
    });
    link.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      [this.#log, this.#frame.src] = [log, link.href];
      byId("replay-dialog-title", HTMLElement).textContent = title;
      this.#hint.textContent = "Pause, and click the player whose place your team should take.";
      this.#dialog.showModal();
    };
    return link;
  }

  /** Nothing until the replay is open. */
  #shown() {
    // What the page has drawn may be behind what was chosen.
    const { replay } = /** @type {{replay?: import("../../viewer/page/replay.js").Replay}} */ (
      this.#frame.contentWindow ?? {}
    );
    return replay && { player: replay.player, moment: replay.match.frame(replay.index) };
  }

  /** @param {KeyboardEvent} event */
  #hear(event) {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      byId("take", HTMLElement).click();
    }
    // With a player selected, Esc is the replay's, and lets go of the player.
    if (event.key === "Escape" && (this.#shown()?.player ?? null) === null) this.#dialog.close();
  }

  /** @param {ConstructorParameters<typeof ReplayDialog>[0]} onMoment */
  async #take(onMoment) {
    const shown = this.#shown();
    if (!shown) throw new Refusal("The replay is not open yet.");
    const { player, moment } = shown;
    const { time, stoppage } = moment;
    const { text } = await call("cut", { log: this.#log, cycle: time, stoppage, isLeft: !sideOf(player ?? 0) });
    this.#dialog.close();
    onMoment(`cycle-${momentText(moment).replace("+", "-")}`, text, player === null ? null : player % 11);
  }
}
