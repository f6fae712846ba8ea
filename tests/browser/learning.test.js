// Learning in the studio: starting it, and accepting or rejecting what it proposes.

import assert from "node:assert/strict";
import { after } from "node:test";
import { closeBrowser } from "./browser.js";
import { LAYER, inStudio } from "./studio.js";

after(closeBrowser);

const OWN_RULE = "Shy: if Ball_X > 0\n  => Shoot is Forbidden\n";

/** @param {string} name @param {string[][]} lines @param {string | null} displaced */
const proposal = (name, lines, displaced = null) => ({
  name,
  words: `<b>${name}</b> in words.`,
  text: lines.map(([section, line]) => `\n* ${section}\n${line}\n`).join(""),
  lines,
  displaced,
  evidence: ["It gained."],
});

/** @param {import("./studio.js").Studio} studio */
async function learn({ page, sees }) {
  await page.click("#trial-tab");
  await page.selectOption("#kind", "learning");
  await page.selectOption("#half", "10");
  await page.click("#play");
  await sees("#progress-text", /0 of 10 minutes, [1-9]\d* games?/);
  await page.click("#stop");
}

inStudio("a learning shows its progress, and stops with a verdict", { "team.tactics": LAYER }, async (studio) => {
  await learn(studio);
  await studio.sees("#result .verdict", "Nothing found");
});

inStudio("each proposed rule is accepted or rejected", { "team.tactics": LAYER + OWN_RULE }, async (studio) => {
  const { page, sees, edited, settled } = studio;
  const label = ["Inputs", "{ Ball_X  Above_30 28 32 52.5 52.5 }"];
  const narrowed = "Shy: if (Ball_X > 0) & not (Ball_X is Above_30) => Shoot is Forbidden";
  const rules = [
    proposal("Shy", [label, ["Replace", narrowed]], "Shy: if Ball_X > 0 => Shoot is Forbidden"),
    proposal("Press", [["Remove", "Press"]], "Press: and so on"),
    proposal("Favour_Pass", [["Rules", "Favour_Pass: always => Pass up 1"]]),
  ];
  // To find rules takes minutes, so these are put into the answer.
  await page.route("**/api/progress", async (route) => {
    const json = await (await route.fetch()).json();
    if (json?.result) json.result.learned.rules = rules;
    await route.fulfill({ json });
  });
  await learn(studio);
  await sees(".proposals", "<b>Shy</b> in words.");
  for (const [index, answer] of ["Accept", "Accept", "Reject"].entries()) {
    await page.locator(".proposals li").nth(index).getByText(answer, { exact: true }).click();
    await settled();
  }
  const own = `* Shy: if Ball_X > 0\n*   => Shoot is Forbidden\n${narrowed}\n`;
  assert.equal(await edited(), `${LAYER}${own}\n* Inputs\n${label[1]}\n\n* Remove\nPress\n`);
  await sees("#health", "No errors");
  await page.click("#undo");
  assert.doesNotMatch(await edited(), /Press/);
});
