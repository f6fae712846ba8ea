// Makes src/app/studio/vendor/ from the packages that package-lock.json pins. With --check, it only compares.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const here = import.meta.dirname;
const [bundleFile, licenceFile] = ["codemirror.js.gz", "LICENSES.txt"].map((name) =>
  join(here, "../../src/app/studio/vendor", name),
);

const { outputFiles, metafile } = buildSync({
  absWorkingDir: here,
  entryPoints: ["codemirror.js"],
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  banner: { js: "// CodeMirror 6. Its licences are in LICENSES.txt, beside this file." },
  write: false,
  metafile: true,
});
const folders = Object.keys(metafile.inputs).flatMap((file) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
const notices = [...new Set(folders)].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(join(here, folder, "package.json"), "utf8"));
  return `==== ${name} ${version} ====\n\n${readFileSync(join(here, folder, "LICENSE"), "utf8").trim()}\n`;
});
const [bundle, licences] = [outputFiles[0].text, notices.join("\n")];

if (process.argv.includes("--check")) {
  // Another zlib may pack the same text differently.
  const isSame =
    gunzipSync(readFileSync(bundleFile)).toString() === bundle && readFileSync(licenceFile, "utf8") === licences;
  assert.ok(isSame, "src/app/studio/vendor is out of date; run node tests/browser/bundle.js");
} else {
  writeFileSync(bundleFile, gzipSync(bundle, { level: 9 }));
  writeFileSync(licenceFile, licences);
}
