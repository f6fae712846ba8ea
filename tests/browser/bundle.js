// Joins the replay page's modules, and makes src/app/studio/vendor/ from the packages that package-lock.json pins.
// With --check, it only compares.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const here = import.meta.dirname;
/** @param {string} entry @param {string} banner */
const build = (entry, banner) =>
  buildSync({
    absWorkingDir: here,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    banner: { js: `// ${banner}` },
    write: false,
    metafile: true,
  });
const page = build("../../src/app/viewer/page/main.js", "Made from page/ by tests/browser/bundle.js.");
const { outputFiles, metafile } = build(
  "codemirror.js",
  "CodeMirror 6 and jsdiff. Their licences are in LICENSES.txt, beside this file.",
);
const folders = Object.keys(metafile.inputs).flatMap((file) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
const notices = [...new Set(folders)].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(join(here, folder, "package.json"), "utf8"));
  return `==== ${name} ${version} ====\n\n${readFileSync(join(here, folder, "LICENSE"), "utf8").trim()}\n`;
});
const texts = {
  "viewer/bundle.min.js": page.outputFiles[0].text,
  "studio/vendor/codemirror.js.gz": outputFiles[0].text,
  "studio/vendor/LICENSES.txt": notices.join("\n"),
};

for (const [name, text] of Object.entries(texts)) {
  const [file, isPacked] = [join(here, "../../src/app", name), name.endsWith(".gz")];
  // Another zlib may pack the same text differently.
  if ((isPacked ? gunzipSync(readFileSync(file)) : readFileSync(file)).toString() === text) continue;
  assert.ok(!process.argv.includes("--check"), `src/app/${name} is out of date; run node tests/browser/bundle.js`);
  writeFileSync(file, isPacked ? gzipSync(text, { level: 9 }) : text);
}
