// The one browser that a file's tests share, and the servers that they open in it.
// It is the Chromium that CHROMIUM names or, if FIREFOX names one, that Firefox through WebDriver BiDi.
// Playwright is held at a version that sends no command which Debian's Firefox lacks.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { chromium, firefox } from "playwright-core";

export const PROGRAM = resolve(process.env.ABC2 ?? "target/debug/abc2");

/** @type {Promise<import("playwright-core").Browser> | undefined} */
let browser;
/** @type {Set<string>} Those of the servers that have been started. */
const addresses = new Set();

const launch = () =>
  process.env.FIREFOX
    ? firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX })
    : chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });

export const closeBrowser = async () => (await browser)?.close();

/** @param {{isMac?: boolean}} options */
export async function newPage({ isMac = false } = {}) {
  const page = await (await (browser ??= launch())).newPage({ viewport: { width: 1366, height: 650 } });
  /** @type {string[]} Errors, alerts and requests to anywhere else: all that must not happen. */
  const mishaps = [];
  const addressOf = (/** @type {string} */ url) => [...addresses].find((address) => url.startsWith(address));
  page.setDefaultTimeout(Number(process.env.PATIENCE_SECONDS ?? 90) * 1000);
  // A refusal by the studio is an answer like any other, though the browser logs it.
  page.on("console", (note) => note.type() === "error" && !note.text().includes("422") && mishaps.push(note.text()));
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("dialog", (dialog) => mishaps.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => {
    const url = request.url();
    const isPage = url.startsWith("file:") && request.isNavigationRequest();
    if (!addressOf(url) && !isPage && !url.startsWith("data:")) mishaps.push(`request: ${url}`);
  });
  if (isMac) await page.addInitScript(() => Object.defineProperty(navigator, "platform", { value: "MacIntel" }));
  // The studio's page is compiled in, so without this each change to it would need a build.
  if (process.env.PAGE_FROM_SOURCE) {
    await page.route(/^http:.*(\/page\/|\/$)/, (route) => {
      const url = route.request().url();
      const path = url.slice(addressOf(url)?.length) || "studio/page/index.html";
      return route.fulfill({ path: join(import.meta.dirname, "../../src/app", path) });
    });
  }
  return { page, mishaps };
}

/** Starts a command that prints an address as its first line. @param {string[]} words @param {string} folder */
export async function serve(words, folder) {
  const server = spawn(PROGRAM, words, { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  const [lines, ended] = [createInterface(server.stdout), once(server, "close")];
  /** @type {string[]} */
  const output = [];
  lines.on("line", (line) => output.push(line));
  await Promise.race([once(lines, "line"), ended]);
  addresses.add(output[0]);
  /** @returns {Promise<number | null>} */
  const status = async () => (await ended)[0];
  return { address: output[0], output, status, stop: () => (server.kill(), status()) };
}
