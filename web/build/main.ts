/**
 * `make build`: writes all of dist/. With --library, only what an install from git needs.
 * --watched and --uncut write the library with another runtime, for `make profile` and `make bench`.
 */

import { rmSync } from "node:fs";
import { buildExtension, buildSite, SITE } from "./apps.js";
import { compress, fromRoot } from "./files.js";
import { buildInterpreter } from "./interpreter/index.js";
import { buildLibrary, buildTarball, LIBRARY } from "./library.js";
import { buildPacks, buildWheel, sourceFiles, zip } from "./python.js";

// Node.js would print the line that threw, and Pyodide is one line of a megabyte.
process.on("uncaughtException", (problem) => {
  console.error(problem.message);
  process.exit(1);
});

const variant = (["watched", "uncut"] as const).find((name) => process.argv.includes(`--${name}`)) ?? "cut";

rmSync(fromRoot("dist"), { recursive: true, force: true });
const interpreter = await buildInterpreter(variant);
const sources = sourceFiles(buildWheel());
const packs = await buildPacks(sources, variant !== "uncut");
const engine = await buildLibrary(zip(sources), packs, interpreter);
if (variant !== "watched") await compress(LIBRARY);
if (variant === "cut" && !process.argv.includes("--library")) {
  buildTarball();
  await buildExtension();
  await buildSite(engine, packs);
  await compress(SITE);
}
