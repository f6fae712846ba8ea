// "Did it help?": starts a drill, a series or a learning, follows it, and shows the verdict.

import { byId, make } from "../../viewer/page/dom.js";
import { Refusal, call } from "./api.js";
import { counted, messageOf, tell } from "./notices.js";
import { proposalParts } from "./proposals.js";
import { kindOf, scoutingOf } from "./team.js";
import { verdictParts } from "./verdict.js";
import { fileOptions, fill } from "./view.js";

const POLL_MILLISECONDS = 250;
/** @type {Record<string, string>} The field that says how long each kind of trial is. */
const LENGTH_FIELDS = { drill: "runs", series: "games", learning: "minutes" };

/** As the server names it. @param {HTMLSelectElement} select */
const teamIn = ({ value }) => (/^\d/.test(value) ? { given: Number(value) } : value);

export class Comparison {
  #kind = byId("kind", HTMLSelectElement);
  #drill = byId("trial-drill", HTMLSelectElement);
  #rival = byId("rival", HTMLSelectElement);
  #opponent = byId("opponent", HTMLSelectElement);
  #result = byId("result", HTMLElement);
  #form = byId("plan", HTMLFormElement);
  #isRivalChosen = false;
  /** The drill for which the opponent was last chosen. */
  #opposedDrill = "";
  #isUnderWay = false;
  /** @type {import("./api.js").Progress | null} The last trial, once it is over. */
  #outcome = null;

  /**
   * @param {import("./team.js").Team} team @param {import("./moment.js").MomentView} moment Its drill is the one played.
   * @param {import("./replay-dialog.js").ReplayDialog} replays
   */
  constructor(team, moment, replays) {
    this.team = team;
    this.moment = moment;
    this.replays = replays;
    this.#kind.onchange = () => this.update();
    this.#drill.onchange = () => {
      const chosen = moment.choose(this.#drill.value);
      this.update();
      return chosen;
    };
    this.#rival.onchange = () => (this.#isRivalChosen = true);
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      return this.play();
    };
    byId("stop", HTMLElement).onclick = () => call("stop");
    team.on("check", () => this.update());
    // A trial outlives the page that began it.
    void this.#follow(null);
  }

  update() {
    const { team } = this;
    for (const label of this.#form.querySelectorAll("label")) {
      label.hidden = !(label.dataset.kind ?? this.#kind.value).includes(this.#kind.value);
      // A field that cannot be seen must not hold the form up.
      label.control?.toggleAttribute("disabled", label.hidden);
    }
    byId("rival-title", HTMLElement).textContent = this.#kind.value === "learning" ? "Against" : "Compared with";
    void this.#showOutcome();
    fill(this.#drill, fileOptions(team.filesOf("drill")), this.moment.path);
    const isEdited = Object.keys(team.drafts).some((path) => kindOf(path) !== "drill");
    /** @type {[string, string][]} */
    const rivals = team.listing.rivals.map((name, index) => [`${index}`, name]);
    rivals.unshift(["builtin", "the built-in team"]);
    // A scouted drill is at first played against that team's double.
    const double = team.listing.scoutings[scoutingOf(this.moment.path) ?? -1]?.double;
    const isNewDrill = this.#opposedDrill !== this.moment.path;
    fill(this.#opponent, rivals, isNewDrill ? `${double ?? "builtin"}` : this.#opponent.value || "builtin");
    this.#opposedDrill = this.moment.path;
    this.#opponent.parentElement?.toggleAttribute("hidden", this.#kind.value !== "drill" || rivals.length === 1);
    rivals.unshift(["saved", "the saved version"]);
    fill(this.#rival, rivals, this.#isRivalChosen ? this.#rival.value : isEdited ? "saved" : "builtin");
  }

  /** Stands for the team, and a drill, as they now are. @param {string | null} drill */
  async #edition(drill) {
    const { canPlay, contents, files } = this.team;
    const text = new TextEncoder().encode(files.get(drill ?? "")?.text ?? "");
    const digest = new Uint32Array(await crypto.subtle.digest("SHA-256", text))[0];
    return JSON.stringify([drill, digest, canPlay && contents.fingerprint]);
  }

  /** It waits for the edits that are on their way. */
  async play() {
    if (this.#isUnderWay) return tell("A trial is under way. Wait for it, or stop it.", "fault");
    if (!this.#form.reportValidity()) return tell("Give a number from 1 to 10,000.", "fault");
    await this.team.inTurn(this.team.check);
    const isDrill = this.#kind.value === "drill";
    const request = {
      edition: await this.#edition(isDrill ? this.moment.path : null),
      drafts: this.team.drafts,
      rival: teamIn(this.#rival),
      count: byId(LENGTH_FIELDS[this.#kind.value], HTMLInputElement).valueAsNumber,
      plan: isDrill
        ? { kind: "drill", subject: this.team.subject(this.moment.path), opponent: teamIn(this.#opponent) }
        : { kind: this.#kind.value, halfSeconds: Number(byId("half", HTMLSelectElement).value) },
    };
    this.#outcome = null;
    this.#result.replaceChildren();
    this.update();
    await this.#follow(request);
  }

  /** @param {object | null} request With none, it follows whatever trial there is. */
  async #follow(request) {
    const progressBox = byId("progress", HTMLElement);
    try {
      this.#isUnderWay = request !== null;
      if (request) await this.#start(request);
      for (let progress; (progress = await call("progress"));) {
        if (progress.isOver) {
          if (progress.folder !== this.#outcome?.folder) this.#layOut(progress);
          return await this.#showOutcome();
        }
        const { done, total, games, isStopped } = progress;
        [this.#isUnderWay, progressBox.hidden] = [true, false];
        byId("play", HTMLElement).ariaDisabled = "true";
        Object.assign(byId("progress-bar", HTMLProgressElement), { max: total, value: done });
        const counting = done < total ? `${done} of ${total}` : "Recording replays…";
        const text = games === null ? counting : `${done} of ${counted(total, "minute")}, ${counted(games, "game")}`;
        byId("progress-text", HTMLElement).textContent = isStopped ? "Stopping…" : text;
        await new Promise((wake) => setTimeout(wake, POLL_MILLISECONDS));
      }
    } catch (error) {
      this.#showFailure(messageOf(error));
    } finally {
      [this.#isUnderWay, progressBox.hidden] = [false, true];
      byId("play", HTMLElement).ariaDisabled = "false";
    }
  }

  /** If another page has a trial under way, this one follows that, so that it can be stopped here. @param {object} request */
  async #start(request) {
    try {
      await call("play", request);
    } catch (error) {
      if (!(error instanceof Refusal) || (await call("progress"))?.isOver !== false) throw error;
      tell(error.message, "fault");
    }
  }

  /** A verdict is shown as the team's only while the team and the drill are those that were played. */
  async #showOutcome() {
    const outcome = this.#outcome;
    const isOutdated = !!outcome?.result && outcome.edition !== (await this.#edition(JSON.parse(outcome.edition)[0]));
    if (outcome !== this.#outcome || !this.team.isChecked) return;
    byId("outdated", HTMLElement).hidden = !isOutdated;
    this.#result.classList.toggle("outdated", isOutdated);
  }

  /** @param {string} reason */
  #showFailure(reason) {
    this.#result.replaceChildren(
      make("div", "verdict worse", make("h2", "", "It could not be played"), make("pre", "", reason)),
    );
  }

  /** @param {import("./api.js").Progress} progress */
  #layOut(progress) {
    const { result, failure, isStopped, done, total, folder } = (this.#outcome = progress);
    if (!result) return this.#showFailure(failure ?? "The trial broke off. The terminal may say why.");
    const { replays, decisions, rules } = result.evidence;
    const reached = `Stopped after ${done} of ${result.learned ? counted(total, "minute") : total}.`;
    const stopped = isStopped && done < total ? [make("p", "note stopped", reached)] : [];
    const usage = `Each rule now shows in the editor what it did in these replays' ${counted(decisions, "decision")}.`;
    const links = make("div", "links", ...replays.map(({ title, log }) => this.replays.link(title, log)));
    const report = make("pre", "", `${result.report}\nThe results are in ${folder}`);
    this.#result.replaceChildren(
      ...stopped,
      ...(done || result.learned ? verdictParts(result, this.team.listing.rivals) : []),
      ...(result.learned ? proposalParts(this.team, result.learned) : []),
      ...(replays.length ? [make("h3", "", "Replays"), links, make("p", "note", usage)] : []),
      make("details", "", make("summary", "", "The whole report"), report),
    );
    this.team.setUsage(rules);
  }
}
