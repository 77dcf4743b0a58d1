// Trunk's last step: adds the land and the manual, and moves every asset into a folder named after their joint content.
// No cache can then serve the page of one version with the solver of another.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { packLand } from "./build-land.js";
import { buildManual } from "./build-manual.js";
import { withoutNames } from "./wasm-names.js";

const site = process.env.TRUNK_STAGING_DIR;
if (!site) throw new Error("Trunk runs this script; use ./dev dist.");
process.chdir(site);

writeFileSync("land-fine.bin", packLand("10m"));
writeFileSync("land-coarse.bin", packLand("50m"));
const manual = buildManual();
// Copies of one generic function compress best side by side. A quick build has no starter, and need not be small.
if (existsSync("starter.js")) {
  const wasmOpt = fileURLToPath(new URL("../node_modules/binaryen/bin/wasm-opt", import.meta.url));
  execFileSync(process.execPath, [wasmOpt, "--reorder-functions-by-name", "app_bg.wasm", "-o", "app_bg.wasm"]);
}
for (const name of readdirSync(".").filter((name) => name.endsWith(".wasm"))) writeFileSync(name, withoutNames(readFileSync(name)));
// A quick build has only one worker, which can do everything.
for (const build of existsSync("starter.js") ? [] : ["starter", "worker"]) {
  for (const part of [".js", "_bg.wasm"]) copyFileSync(`mapper${part}`, build + part);
}

const everything = readdirSync(".").sort();
const hash = createHash("sha256");
for (const name of everything) hash.update(name).update(readFileSync(name));
for (const text of manual.values()) hash.update(text);
const folder = `v-${hash.digest("hex").slice(0, 12)}`;

const files = everything.filter((name) => name !== "index.html" && name !== "offline.js");
mkdirSync(folder);
for (const name of files) renameSync(name, `${folder}/${name}`);

// The manual's addresses outlast an update.
mkdirSync("manual");
for (const [name, text] of manual) writeFileSync(`manual/${name}`, text);
const offline = [
  ...files.filter((name) => !name.startsWith("land-")).map((name) => `${folder}/${name}`),
  ...[...manual.keys()].map((name) => `manual/${name}`),
];

/**
 * @param {string} name
 * @param {RegExp | string} pattern
 * @param {string} replacement
 */
function rewrite(name, pattern, replacement) {
  const before = readFileSync(name, "utf8");
  const after = before.replaceAll(pattern, replacement);
  if (after === before) throw new Error(`${name} does not hold ${pattern}`);
  writeFileSync(name, after);
}

rewrite("index.html", /(href|src)="\.\//g, `$1="./${folder}/`);
rewrite("index.html", /<link data-trunk[^>]*>/g, "");
rewrite("offline.js", '{ folder: "", files: [] }', JSON.stringify({ folder, files: offline }));
