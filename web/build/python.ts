/** The Python side of the runtime: the wheel, its source with its dependencies, and the precompiled packs. */

import { existsSync, readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { loadPyodide } from "pyodide";
import { CACHE, digest, filesIn, fromRoot, PYTHON, run, write } from "./files.js";
import { TABLES } from "./interpreter/tables.js";
import * as edits from "./packs/edits.js";

const DEPENDENCIES = ["base58", "dns", "idna", "publicsuffixlist", "rfc8785"];

/** The standard library that PyScript and the demo's console need on top of ours. */
const DEMO_MODULES = ["html", "base64", "codeop", "difflib", "pprint", "rlcompleter", "pyodide.ffi.wrappers"];

/** The demo's own modules, and the part of the sandbox that can run inside a page. */
function demoSources(): Record<string, string> {
  const sandbox = ["__init__", "customers", "messages", "resolver", "samples", "world", "zones"].map(
    (name) => `sandbox/${name}.py`,
  );
  const paths = [...filesIn("demo").filter((path) => path.endsWith(".py")), ...sandbox];
  return Object.fromEntries(paths.map((path) => [path.slice(0, -3).replaceAll(sep, "/"), readFileSync(path, "utf8")]));
}

export function buildWheel(): Uint8Array {
  run(PYTHON, ["-m", "hatchling", "build", "-t", "wheel"], fromRoot());
  return readFileSync(filesIn(fromRoot("dist")).find((path) => path.endsWith(".whl")) as string);
}

/** The wheel's package and the pure packages that it depends on, with their licences. */
export function sourceFiles(wheel: Uint8Array): Record<string, Uint8Array> {
  const files = unzipSync(wheel);
  const site = run(PYTHON, ["-c", "import sysconfig; print(sysconfig.get_path('purelib'))"]).trim();
  const wanted = new RegExp(
    `^((${DEPENDENCIES.join("|")})/.*\\.(py|dat)|(${DEPENDENCIES.join("|")})[^/]*dist-info/.*(LICEN|COPYING).*)$`,
  );
  for (const path of filesIn(site)) {
    const name = relative(site, path).replaceAll(sep, "/");
    if (wanted.test(name)) files[name] = readFileSync(path);
  }
  return files;
}

export const zip = (files: Record<string, Uint8Array>): Uint8Array =>
  zipSync(files, { level: 9, mtime: new Date(2000, 0, 1) });

export interface Packs {
  zips: Record<string, Uint8Array>;
  /** What each pack holds that is not in the first download. */
  modules: Record<string, string[]>;
  /** The packs and tables that each call, and the option `validate`, is expected to need. */
  needs: Record<string, string[]>;
}

const SCRIPTS = "build/packs";

/** Bytecode is only valid for the Python that made it, so this runs in the very Pyodide that we ship. */
export async function buildPacks(source: Record<string, Uint8Array>, cut: boolean): Promise<Packs> {
  const stock = unzipSync(readFileSync("node_modules/pyodide/python_stdlib.zip"));
  const stdLibURL = `${CACHE}/stdlib.zip`;
  const scripts = filesIn(SCRIPTS).filter((path) => path.endsWith(".py"));
  const library = {
    ...(cut ? edits.withLeanAsyncio(edits.edited(stock, edits.STANDARD_LIBRARY)) : stock),
    ...Object.fromEntries(scripts.map((path) => [relative(SCRIPTS, path), readFileSync(path)])),
  };
  write(stdLibURL, zipSync(library, { level: 0 }));
  const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0" }, stdLibURL });
  const loadedAtStart = JSON.parse(pyodide.runPython("import json, sys; json.dumps(list(sys.modules))"));
  const recipe = [...scripts, "package-lock.json"].map((path) => digest(readFileSync(path)));
  const kept = `${CACHE}/bytecode-${digest([cut, ...recipe].join())}`;
  if (existsSync(kept)) pyodide.FS.writeFile("/kept", readFileSync(kept));
  pyodide.FS.mkdir("/out");
  pyodide.FS.writeFile("/source.zip", zipSync(cut ? edits.edited(source, edits.DEPENDENCIES) : source, { level: 0 }));
  pyodide.runPython("sys.path.append('/source.zip')");
  const demo = { modules: DEMO_MODULES, sources: demoSources() };
  const tables = Object.fromEntries(cut ? TABLES.flatMap(({ name, modules }) => modules.map((of) => [of, name])) : []);
  const found = JSON.parse(pyodide.pyimport("pack").main(JSON.stringify({ loadedAtStart, demo, tables, cut })));
  write(kept, pyodide.FS.readFile("/kept"));
  const names = ["stdlib", "core", ...Object.keys(found.modules)];
  return { ...found, zips: Object.fromEntries(names.map((name) => [name, pyodide.FS.readFile(`/out/${name}.zip`)])) };
}
