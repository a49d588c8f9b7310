/** `make build`: writes all of dist/. With --library, only what an install from git needs. */

import { rmSync } from "node:fs";
import { buildExtension, buildSite, SITE } from "./apps.js";
import { compress, fromRoot } from "./files.js";
import { buildLibrary, buildTarball, LIBRARY } from "./library.js";
import { buildPacks, buildWheel, sourceFiles, zip } from "./python.js";

// Node.js would print the line that threw, and Pyodide is one line of a megabyte.
process.on("uncaughtException", (problem) => {
  console.error(problem.message);
  process.exit(1);
});

rmSync(fromRoot("dist"), { recursive: true, force: true });
const source = zip(sourceFiles(buildWheel()));
const packs = await buildPacks(source);
const engine = await buildLibrary(source, packs);
await compress(LIBRARY);
if (!process.argv.includes("--library")) {
  buildTarball();
  await buildExtension();
  await buildSite(engine, packs);
  await compress(SITE);
}
