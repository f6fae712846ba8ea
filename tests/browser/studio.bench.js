// Times the studio from a key press to the frame that shows its effect. It fails if any edit takes longer than its bar.

import { closeBrowser } from "./browser.js";
import { LAYER, openStudio } from "./studio.js";

const EDITS = 40;
/** All 22 players take part, which is the most work that a moment can be. */
const DRILL = "* Ball\nat 30 5\n* Our players\n11 by_ball -0.7 0\nrest\n* Their players\nrest\n";
/** Taking a line's last letter off, and putting it back, makes and mends a mistake or changes the weights. */
const CASES = [
  { title: "errors", barSeconds: 0.2, line: "if Pass.Length > 15 => Pass is Down", watched: ".cm-gutter-lint" },
  { title: "a paused moment", barSeconds: 1, line: "always => Dribble up 0.25", watched: "#decision" },
];

/**
 * Runs in the page: the seconds from the next key press until `selector` has changed and been drawn.
 * @param {string} selector
 */
function startWatch(selector) {
  const read = () => {
    const element = document.querySelector(selector);
    return `${element?.textContent} ${element?.querySelectorAll(".cm-lint-marker").length}`;
  };
  const before = read();
  const seconds = new Promise((resolve) => {
    /** @param {number} start */
    const look = (start) =>
      requestAnimationFrame(() =>
        read() === before ? look(start) : setTimeout(() => resolve((performance.now() - start) / 1000)),
      );
    addEventListener("keydown", ({ timeStamp }) => look(timeStamp), { once: true, capture: true });
  });
  return { seconds };
}

for (const { title, barSeconds, line, watched } of CASES) {
  const { page, sees, close } = await openStudio({ "team.tactics": LAYER + line, "drills/all.drill": DRILL });
  await page.selectOption("#moment-file", "drills/all.drill");
  await sees("#choice", "Number 11 chooses");
  /** @type {number[]} */
  const times = [];
  for (let edit = 0; edit < EDITS; edit++) {
    // Each edit starts from rest.
    await page.waitForTimeout(300);
    const watch = await page.evaluateHandle(startWatch, watched);
    await page.keyboard.press(edit % 2 ? line.slice(-1) : "Backspace");
    times.push(await watch.evaluate(({ seconds }) => seconds));
  }
  await close();
  const [median, slowest] = [EDITS / 2, EDITS - 1].map((rank) => times.sort((one, other) => one - other)[rank]);
  console.log(`${title}: median ${median.toFixed(3)} s, slowest ${slowest.toFixed(3)} s, bar ${barSeconds} s`);
  if (slowest > barSeconds) process.exitCode = 1;
}
await closeBrowser();
