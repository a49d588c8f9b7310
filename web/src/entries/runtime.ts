#!/usr/bin/env node
/** The command `fingerpost-runtime`. */

import { cpSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe } from "../errors.js";

const USAGE = `usage: fingerpost-runtime [FOLDER]

Copies Fingerpost's runtime into FOLDER, with a .br and a .gz copy of each file. Serve that folder, and pass
its URL to createClient as runtimeUrl. Without FOLDER, prints where the runtime is.`;

const runtime = fileURLToPath(new URL("runtime", import.meta.url));
const [folder, ...surplus] = process.argv.slice(2);

if (folder === undefined) console.log(runtime);
else if (folder === "--help" || folder === "-h") console.log(USAGE);
else if (!folder || folder.startsWith("-") || surplus.length) {
  console.error(USAGE);
  process.exitCode = 2;
} else {
  try {
    cpSync(runtime, folder, { recursive: true });
    console.log(resolve(folder));
  } catch (problem) {
    console.error(`fingerpost-runtime: ${describe(problem)}`);
    process.exitCode = 1;
  }
}
