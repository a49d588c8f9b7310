/** Pyodide's WebAssembly and glue, cut into what a start needs and parts that load later. */

import { existsSync, readFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { bundle, GLUE_OPTIONS } from "../bundle.js";
import { CACHE, digest, filesIn, write } from "../files.js";
import { KIND } from "./encode.js";
import { FROZEN_SCRIPTS, slimFrozenModules } from "./frozen.js";
import { trimGlue } from "./glue.js";
import { plan, reachable } from "./plan.js";
import { REPORTER, readProfile } from "./profile.js";
import { readModule } from "./read.js";
import { split } from "./split.js";
import { checkTables } from "./tables.js";

const PYODIDE = "node_modules/pyodide";

/** "watched" reports the functions that run, for `make profile`. "uncut" is the baseline of `make bench`. */
export type Variant = "cut" | "watched" | "uncut";

export interface Interpreter {
  glue: string;
  first: Uint8Array;
  /** In the order by which the first part asks for them, from 1 on. */
  later: [name: string, wasm: Uint8Array][];
}

async function cut(wasm: Uint8Array, stockGlue: string, watched: boolean): Promise<Interpreter> {
  const module = readModule(wasm);
  checkTables(module, digest(wasm));
  const hot = watched ? undefined : readProfile(digest(wasm));
  await slimFrozenModules(module.image);
  const loader = readFileSync(`${PYODIDE}/pyodide.mjs`, "utf8");
  const imports = module.imports.map(({ name }) => name);
  const { glue, exports: used } = await trimGlue(stockGlue, loader, imports);
  const exports = module.exports.filter(
    ({ name, kind }) => used.has(name) || kind === KIND.memory || kind === KIND.tag,
  );
  const live = reachable(module, exports);
  if (!hot) {
    const [first] = split(module, exports, [{ functions: live }], true);
    return { glue: REPORTER + glue, first: first as Uint8Array, later: [] };
  }
  const parts = plan(module, live, hot);
  const [, ...named] = parts;
  const [first, ...later] = split(module, exports, parts);
  return { glue, first: first as Uint8Array, later: named.map(({ name }, at) => [name, later[at] as Uint8Array]) };
}

/** The result is kept by all that goes into it, since our Python does not. */
export async function buildInterpreter(variant: Variant): Promise<Interpreter> {
  const wasm = readFileSync(`${PYODIDE}/pyodide.asm.wasm`);
  const glue = await bundle(`${PYODIDE}/pyodide.asm.mjs`, GLUE_OPTIONS);
  if (variant === "uncut") return { glue, first: wasm, later: [] };
  const recipe = [...filesIn("build/interpreter"), ...FROZEN_SCRIPTS, "build/bundle.ts", "package-lock.json"].map(
    (path) => readFileSync(path),
  );
  const kept = `${CACHE}/interpreter-${digest([variant, wasm, glue, ...recipe].map(digest).join())}`;
  if (!existsSync(kept)) write(kept, serialize(await cut(wasm, glue, variant === "watched")));
  return deserialize(readFileSync(kept));
}
