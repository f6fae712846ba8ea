// Plays a traced match, opens its page in a headless browser, and uses it as a person would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { closeBrowser, newPage } from "./browser.js";
import { logOf } from "./logs.js";

const MARKUP = "</script><img/src=x/onerror=alert`1`>";
const MEGABYTE = 1e6;
/** Rules that raise, sink and forbid candidates, and a kick-off whose pass can never be played. */
const LAYER = {
  "team.tactics": `* Extends
builtin
* Remove
kick-off
* Rules
Nine: if Pass.Receiver is 9 => Pass is Up
Long: if Pass.Length > 15 => Pass is Down
Onward: if Pass.Gain < -5 & Open_Play is Yes => Pass is Forbidden
Two: if Number is 2 => Line_Height up 0.1
`,
  "set-pieces/hopeless.routine": `* When
our kick_off
* Roles
Runner at -3 20 then at 10 20 after 2
* Steps
Taker to Runner at 50 -30
`,
};

const folder = mkdtempSync(join(tmpdir(), "abc2 viewer "));
const team = join(folder, "team");
const match = { page: "", log: "", traces: "" };
const layered = { page: "", log: "" };
/** @type {import("playwright-core").Page} */
let page;
/** @type {string[]} Console messages, errors, dialogs and requests: all that must not happen. */
let mishaps;

/** @param {string[]} words */
function abc2(...words) {
  return execFileSync(resolve(process.env.ABC2 ?? "target/debug/abc2"), words, { encoding: "utf8" });
}

/** @param {string} player @param {string} cycle */
function explain(player, cycle, log = match.log) {
  return JSON.parse(abc2("explain", log, "--player", player, "--cycle", cycle, "--json"));
}

/** @param {string} file @param {string} [hash] */
async function open(file, hash = "") {
  await page.goto(pathToFileURL(file).href + hash);
  await page.waitForSelector("#details[data-shows]");
}

/** @param {string} file @returns {{kind: string, side: number, player: number, frame: number}[]} */
const eventsOf = (file) => JSON.parse(/json">(.*?)<\/script>/.exec(readFileSync(file, "utf8"))?.[1] ?? "").events;

/** @param {string} selector */
const textOf = async (selector) => (await page.textContent(selector)) ?? "";

/** The cycle on show, once the page has been redrawn. */
async function cycleShown() {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  return (await textOf("#cycle")).replace("cycle ", "");
}

before(async () => {
  abc2("init", team);
  for (const name of readdirSync(join(team, "heuristics"))) {
    const file = join(team, "heuristics", name);
    writeFileSync(
      file,
      readFileSync(file, "utf8").replace(/^\s*(\w+: )?if .*$/gm, (rule) => `${rule} # ${MARKUP}`),
    );
  }
  // Which seed brings a goal depends on the team of the day.
  for (let seed = 1; !match.page; seed++) {
    assert.ok(seed <= 8, "eight matches brought no goal");
    const out = join(folder, `match-${seed}`);
    const result = JSON.parse(abc2("match", team, team, "--trace", "--seed", `${seed}`, "--out", out, "--json"));
    if (result.games[0].goals.some(Boolean)) match.page = result.page;
  }
  match.log = match.page.replace(/html$/, "rcg");
  match.traces = match.page.replace(/html$/, "traces");
  mkdirSync(join(folder, "layer", "set-pieces"), { recursive: true });
  for (const [name, text] of Object.entries(LAYER)) writeFileSync(join(folder, "layer", name), text);
  const short = ["--trace", "--seed", "1", "--set", "server::half_time=30", "--out", join(folder, "short"), "--json"];
  layered.page = JSON.parse(abc2("match", join(folder, "layer"), "builtin", ...short)).page;
  layered.log = layered.page.replace(/html$/, "rcg");
});

after(async () => {
  await closeBrowser();
  rmSync(folder, { recursive: true });
});

beforeEach(async () => ({ page, mishaps } = await newPage()));

afterEach(async () => {
  await page.close();
  assert.deepEqual(mishaps, []);
});

test("a full match's page keeps to its size, with both teams traced and with none", (context) => {
  const [log, plain] = [join(folder, "plain.rcg.gz"), join(folder, "plain.html")];
  writeFileSync(log, readFileSync(`${match.log}.gz`));
  abc2("view", log);
  const [traced, untraced] = [match.page, plain].map((file) => statSync(file).size / MEGABYTE);
  const results = join(match.page, "../../..");
  const files = readdirSync(results, { recursive: true, encoding: "utf8" }).map((path) =>
    statSync(join(results, path)),
  );
  const whole = files.reduce((sum, { size }) => sum + size, 0) / MEGABYTE;
  context.diagnostic(
    `${traced.toFixed(1)} MB with traces, ${untraced.toFixed(1)} MB without; the folder has ${whole.toFixed(1)} MB`,
  );
  assert.equal(readdirSync(match.traces).length, 22);
  assert.ok(traced <= 10 && untraced <= 5 && whole <= 25);
});

test("it plays, pauses, steps and scrubs, and ends on the log's score", async () => {
  await open(match.page, "#cycle=10");
  await page.click("#play");
  await page.waitForFunction(() => parseInt(document.getElementById("cycle")?.textContent?.slice(6) ?? "") > 12);
  await page.keyboard.press("Space");
  const paused = await cycleShown();
  assert.equal(await page.getAttribute("#play", "aria-pressed"), "false");
  await page.keyboard.press("ArrowRight");
  assert.notEqual(await cycleShown(), paused);
  await page.keyboard.press("ArrowLeft");
  assert.equal(await cycleShown(), paused);
  await page.click("#scrubber");
  assert.ok(parseInt(await cycleShown()) > 2000);
  await page.keyboard.press("End");
  const { goals, cycles, passes } = JSON.parse(abc2("stats", match.log, "--json"));
  assert.equal(parseInt(await cycleShown()), cycles);
  assert.ok((await textOf("#score")).startsWith(goals.join(" – ")));
  assert.equal(await page.locator("#marks [data-kind=goal]").count(), goals[0] + goals[1]);
  assert.deepEqual(
    await page.locator("#statistics tr:has(th:text-is('Passes')) td").allTextContents(),
    passes.map(String),
  );
});

test("at a goal, a clicked player shows the rules that its trace holds", async () => {
  await open(match.page);
  // An own goal names no scorer.
  const mark = page.locator("#marks [data-kind=goal][title*='#']").last();
  await mark.click();
  const cycle = await cycleShown();
  assert.ok((await mark.getAttribute("title"))?.endsWith(`cycle ${cycle}`));

  // The goalie stands well apart, and knows where it is to within a few centimetres.
  const name = (await mark.getAttribute("class")) === "side-0" ? "l1" : "r1";
  const goalie = explain(name, cycle);
  const { width, height } = (await page.locator("#pitch").boundingBox()) ?? assert.fail("no pitch");
  const [x, y] = goalie.position.map((/** @type {number} */ metres) => (metres * width) / 113);
  // The list names the scorer only once its trace has been unpacked.
  await page.waitForSelector(`#details[data-shows$=" at ${cycle}"]`);
  const scorer = Number(await page.inputValue("#player"));
  assert.ok((await checkInspector(scorer, cycle)) > 0, "no rule fired for the scorer");
  await page.click("#pitch", { position: { x: width / 2 + x, y: height / 2 + y } });
  await checkInspector(name === "l1" ? 0 : 11, cycle);
  await page.waitForURL((url) => url.hash === `#cycle=${cycle}&player=${name}`);
});

/**
 * Compares the panel with `abc2 explain` and the rule files, and says how many rules had fired.
 * @param {number} player From 0 to 21. @param {string} cycle
 */
async function checkInspector(player, cycle) {
  await page.waitForSelector(`#details[data-shows="${player} at ${cycle}"]`);
  const traced = explain(`${player < 11 ? "l" : "r"}${(player % 11) + 1}`, cycle);
  const rules = await page.locator(".rule:not(:has-text('for a team-mate')) :is(header, code)").allTextContents();
  const shown = rules.flatMap((text, index) => (index % 2 ? [`${rules[index - 1]} ${text}`] : []));
  /** @type {{file: string, line: number, strength: number, text: string}[]} */
  const fired = traced.rules;
  assert.deepEqual(
    shown.sort(),
    fired.map(({ file, line, strength, text }) => `${file}:${line}${strength.toFixed(2)} ${text}`).sort(),
  );
  for (const { file, line, text } of fired) {
    const written = readFileSync(join(team, file), "utf8").split("\n")[line - 1];
    assert.ok(text.replace(/\s/g, "").startsWith(written.replace(/#.*|\s/g, "")), `${file}:${line}`);
  }
  assert.deepEqual(
    (await page.locator(".rule.deciding .place").allTextContents()).sort(),
    traced.deciding_rules.map((/** @type {{file: string, line: number}} */ { file, line }) => `${file}:${line}`).sort(),
  );
  const winner = traced.agenda.find((/** @type {{is_winner: boolean}} */ act) => act.is_winner);
  const row = [winner.skill, winner.priority.toFixed(2), winner.weight.toFixed(2), "chosen"];
  assert.deepEqual(await page.locator("#agenda .winner td").allTextContents(), row);
  assert.deepEqual(
    await page.locator(".inputs > *").allTextContents(),
    Object.entries(traced.inputs).flat().map(String),
  );
  return fired.length;
}

/** The pitch as it is drawn, once the page has been redrawn. */
async function pitchShown() {
  await cycleShown();
  return page.locator("#pitch").evaluate((canvas) => /** @type {HTMLCanvasElement} */ (canvas).toDataURL());
}

/** @param {string} cycle */
const waitForSetPieces = (cycle) => page.waitForSelector(`#set-pieces[data-shows="${cycle}"]`, { state: "attached" });

test("the candidates are listed as the trace holds them, and a row lights up its arrow", async () => {
  /** @typedef {{line: number, amount: number | null}} Effect */
  /** @typedef {{skill: string, player: number, chance: number, worth: number, weight: number | null, effects: Effect[]}} Candidate */
  const events = eventsOf(layered.page);
  await open(layered.page);
  const seen = new Set();
  for (const { player, frame } of events.filter(({ kind, side }) => kind === "pass" && side === 0)) {
    await page.locator("#scrubber").fill(`${frame}`);
    await page.selectOption("#player", `${player}`);
    const cycle = await cycleShown();
    await page.waitForSelector(`#details[data-shows="${player} at ${cycle}"]`);
    await waitForSetPieces(cycle);
    /** @type {Candidate[]} */
    const candidates = explain(`l${player + 1}`, cycle, layered.log).candidates;
    /** @param {Effect} effect */
    const note = ({ line, amount }) => {
      const name = LAYER["team.tactics"].split("\n")[line - 1].split(":")[0];
      seen.add(name);
      return `${amount === null ? "forbidden by" : (amount > 0 ? "+" : "−") + Math.abs(amount).toFixed(2)} ${name}`;
    };
    const rows = await page.locator("#candidates tbody").allTextContents();
    const passes = candidates.filter(({ skill }) => skill === "Pass");
    assert.equal(rows.length, candidates.length);
    assert.deepEqual(
      rows.filter((row) => row.startsWith("Pass to ")).sort(),
      passes
        .map(({ player, chance, worth, weight, effects }) =>
          [
            `Pass to ${player}`,
            `${Math.round(chance * 100)}%`,
            worth.toFixed(3),
            weight?.toFixed(2) ?? "–",
            ...effects.map(note),
          ].join(""),
        )
        .sort(),
    );
    const forbidden = candidates.filter(({ weight }) => weight === null);
    assert.equal(await page.locator("#candidates .forbidden").count(), forbidden.length);
    if (seen.size === 3) break;
  }
  assert.deepEqual([...seen].sort(), ["Long", "Nine", "Onward"]);
  assert.equal(await page.locator("#candidates .winner").count(), 1);

  const [plain, row] = [await pitchShown(), page.locator("#candidates tbody", { hasText: "Pass to" }).last()];
  await row.hover();
  const lit = await pitchShown();
  assert.ok(lit !== plain, "hovering changes nothing");
  await page.mouse.move(0, 0);
  assert.ok((await pitchShown()) === plain, "the arrow stays lit");
  await row.focus();
  assert.ok((await pitchShown()) === lit, "focus does not light the same arrow");
});

test("with no player selected, a set piece shows its plan and the reason that only its kicker knows", async () => {
  await open(layered.page, "#cycle=0");
  await page.keyboard.press("s");
  const restart = await cycleShown();
  await page.keyboard.press("ArrowRight");
  await waitForSetPieces(await cycleShown());
  assert.equal(await page.inputValue("#player"), "");
  const banner = await textOf("#set-pieces .side-0");
  const [, reason, kicker] = /^Set piece hopeless, (.*) \(layer #(\d+)\)$/.exec(banner) ?? assert.fail(banner);
  assert.equal(reason, "given up: no planned kick was likely enough");
  assert.equal(explain(`l${kicker}`, restart, layered.log).set_piece, `hopeless, ${reason}`);
  const planned = await pitchShown();
  await page.keyboard.press("r");
  assert.ok((await pitchShown()) !== planned, "no plan is drawn");
});

test("a trace of version 1 still opens", async () => {
  const [trace, file] = ["tests/fixtures/release-1/trace/l11.trace", join(folder, "old.html")];
  const recorded = JSON.parse(readFileSync("tests/fixtures/release-1/trace/cycle-5.json", "utf8"));
  const { command, rules, position, body_degrees: body } = recorded;
  writeFileSync(
    join(folder, "old.rcg"),
    logOf([{ time: 5, mode: "play_on", ball: [0, 0], players: { 10: [...position, body] } }]),
  );
  abc2("view", join(folder, "old.rcg"), "--trace", trace, "--out", file);
  await open(file, "#cycle=5&player=l11");
  await page.waitForSelector("#agenda");
  assert.equal(await textOf(".facts dt:text-is('Command') + dd"), command);
  assert.equal(await page.locator(".rule").count(), rules.length);
  assert.equal(await page.locator(".deciding").count(), 0);
  assert.match(await textOf(".reason"), /too old to say more/);
});

/**
 * A copy of a trace in which a chunk's bytes are replaced by as many others.
 * @param {Buffer} trace @param {string} old @param {string} replacement
 */
function withTextReplaced(trace, old, replacement) {
  let offset = trace.indexOf("\n", trace.indexOf("\n") + 1) + 1;
  const parts = [trace.subarray(0, offset)];
  while (offset < trace.length) {
    const lead = Buffer.from(trace.subarray(offset, (offset += 12)));
    const text = gunzipSync(trace.subarray(offset, (offset += lead.readUInt32LE(8)))).toString("latin1");
    const packed = gzipSync(Buffer.from(text.replaceAll(old, replacement), "latin1"));
    lead.writeUInt32LE(packed.length, 8);
    parts.push(lead, packed);
  }
  return Buffer.concat(parts);
}

test("markup in a team name, a comment or a message shows as text", async () => {
  const cycles = Array.from({ length: 50 }, (_, index) => `${100 + 7 * index}`);
  const cycle = cycles.find((each) => {
    const { said, rules } = explain("l9", each);
    return said.length >= 5 && rules.length > 0;
  });
  assert.ok(cycle, "number 9 never spoke while a rule fired");
  const { said } = explain("l9", cycle);
  const speech = "<img>".padEnd(said.length, "!");
  const [log, trace] = [join(folder, "marked.rcg"), join(folder, "l9.trace")];
  writeFileSync(trace, withTextReplaced(readFileSync(join(match.traces, "l9.trace")), said, speech));
  // Cut off in mid-line, as the log of a match that is still being played.
  const unfinished = gunzipSync(readFileSync(`${match.log}.gz`))
    .toString("latin1")
    .slice(0, 4 * MEGABYTE);
  writeFileSync(
    log,
    unfinished.replace(/^(\(team \d+) \S+/gm, (_, start) => `${start} ${MARKUP}`),
    "latin1",
  );

  await open(abc2("view", log, "--trace", trace).trim(), `#cycle=${cycle}&player=l9`);
  await page.waitForSelector(".rule");
  assert.equal(await textOf("#name-0"), MARKUP);
  assert.equal(await textOf(".rule p >> nth=0"), MARKUP);
  assert.equal(await textOf(".facts dt:text-is('Said') + dd"), speech);
  assert.equal(await page.locator("img").count(), 0);

  await page.setViewportSize({ width: 360, height: 740 });
  await cycleShown();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, "a phone scrolls sideways");
});

/** The reason, once the panel has it for the cycle on show. */
async function reasonShown() {
  await page.waitForSelector(`#details[data-shows$=" at ${await cycleShown()}"]`);
  return textOf(".reason");
}

test("every goal and its assist has a reason, in the cycle that shows the kick", async () => {
  await open(match.page);
  const events = eventsOf(match.page);
  for (const [index, goal] of events.filter(({ kind }) => kind === "goal").entries()) {
    await page.locator("#marks [data-kind=goal]").nth(index).dispatchEvent("click");
    const assist = events.findLast(
      ({ kind, side, frame }) => kind === "pass" && side === goal.side && frame < goal.frame,
    );
    if (goal.player === null || !assist) continue;
    assert.match(await reasonShown(), /^(No rule|The rules? .*) decided on this \w+/);
    await page.keyboard.press("a");
    assert.match(await reasonShown(), /^No rule decided on this .*: (it|its|the|nothing) |^The rules? .* decided on/);
    assert.deepEqual(
      [await page.inputValue("#scrubber"), await page.inputValue("#player")],
      [`${assist.frame}`, `${assist.player}`],
    );
    assert.match(await textOf(".facts dt:text-is('Command') + dd"), /^\(kick /);
    assert.equal(await page.evaluate("replay.match.frame(replay.index).players[replay.player].flags & 2"), 2);
  }
});

test("a rule that decided is named first, and none that is false for the player shows as fired", async () => {
  await open(layered.page);
  const reasons = [];
  for (const { player, frame } of eventsOf(layered.page).filter(({ kind, side }) => kind === "pass" && side === 0)) {
    await page.evaluate(`replay.show({ player: ${player}, frame: ${frame} })`);
    reasons.push(await reasonShown());
    const fired = await page.locator(".rule:not(:has-text('for a team-mate')) code").allTextContents();
    assert.equal(
      fired.some((rule) => rule.startsWith("Two:")),
      player === 1,
    );
  }
  assert.match(reasons.join("\n"), /^The rules? .*(Nine|Long|Onward).* decided on this Pass/m);
});

/** Home scores by a deflection after Away's 7 passes the ball away, and a shoot-out follows. */
function openStory() {
  const frames = [
    { time: 1, mode: "play_on", score: "0 0", ball: [0, 0] },
    { time: 2, ball: [40, 0] },
    { time: 3, ball: [42, 0, 2.5, 0], kicker: 10 },
    { time: 4, mode: "goal_l", score: "1 0", ball: [53, 0] },
    { time: 5, mode: "play_on", ball: [25, 10] },
    { time: 6, ball: [24, 10, -1, 0], kicker: 17 },
    { time: 7, ball: [20, 10] },
    { time: 8, ball: [22, 9, 2.8, -0.9], kicker: 8 },
    { time: 9, ball: [45, 2] },
    { time: 10, ball: [47, 1, 2, 0], kicker: 12 },
    { time: 11, mode: "goal_l", score: "2 0", ball: [53, 1] },
    { time: 12, mode: "penalty_taken_r", ball: [10, 0] },
    { time: 13, ball: [12, 0, 2, 0], kicker: 20 },
    { time: 14, mode: "penalty_score_r", score: "2 0 0 0 1 0", ball: [53, 0] },
    { time: 15, mode: "penalty_miss_l", score: "2 0 0 1 1 0", ball: [53, 20] },
  ];
  writeFileSync(join(folder, "story.rcg"), logOf(frames));
  return open(abc2("view", join(folder, "story.rcg")).trim());
}

test("a deflected goal selects who shot, penalties have marks, and the legend is in sight", async () => {
  await openStory();
  for (const shown of [
    ["2", "10"],
    ["7", "8"],
  ]) {
    await page.keyboard.press("g");
    assert.deepEqual([await cycleShown(), await page.inputValue("#player")], shown);
  }
  assert.deepEqual(
    await page
      .locator("#marks [data-kind^=penalty]")
      .evaluateAll((marks) => marks.map((mark) => mark.getAttribute("title"))),
    ["Penalty scored: Away #10, cycle 12", "Penalty missed: Home, cycle 14"],
  );
  for (const size of [
    { width: 1366, height: 650 },
    { width: 390, height: 720 },
  ]) {
    await page.setViewportSize(size);
    const { y, height } = (await page.locator(".key").boundingBox()) ?? assert.fail("no legend");
    assert.ok(y + height <= size.height && (await page.isVisible("#penalty-key")));
  }
});

test("the maps follow the team's button, and list its lost balls and the goals that it conceded", async () => {
  await openStory();
  const shots = () =>
    page.locator("#shot-map").evaluate((canvas) => /** @type {HTMLCanvasElement} */ (canvas).toDataURL());
  const ofHome = await shots();
  assert.equal(await page.innerText("#conceded-list"), "None");
  await page.click("#subjects .side-1");
  await cycleShown();
  assert.ok((await shots()) !== ofHome, "the shot map stays the same");
  assert.deepEqual(await page.locator("#loss-list .costly").allTextContents(), ["5#7 passed it away in the own third"]);
  assert.deepEqual(await page.locator("#conceded-list button").allTextContents(), [
    "2Home #11",
    "7Home #9, deflected",
    "5after #7 passed it away in the own third",
  ]);
  await page.click("#loss-list button");
  assert.deepEqual([await cycleShown(), await page.inputValue("#player")], ["5", "17"]);
});
