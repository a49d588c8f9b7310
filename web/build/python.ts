/** The Python side of the runtime: the wheel, its source with its dependencies, and the precompiled packs. */

import { readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { loadPyodide } from "pyodide";
import { filesIn, fromRoot, PYTHON, run } from "./files.js";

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
  packOf: Record<string, string>;
}

/** Bytecode is only valid for the Python that made it, so this runs in the very Pyodide that we ship. */
export async function buildPacks(source: Uint8Array): Promise<Packs> {
  const pyodide = await loadPyodide({
    env: { PYTHONHASHSEED: "0" },
    fsInit: async (FS, { sitePackages }) => {
      for (const name of ["pack.py", "sitecustomize.py"]) {
        FS.writeFile(`${sitePackages}/${name}`, readFileSync(join("build", name)));
      }
    },
  });
  const loadedAtStart = pyodide.runPython("import json, sys; json.dumps(list(sys.modules))");
  pyodide.FS.mkdir("/out");
  pyodide.FS.writeFile("/source.zip", source);
  pyodide.runPython("sys.path.append('/source.zip')");
  const demo = JSON.stringify({ modules: DEMO_MODULES, sources: demoSources() });
  const packOf = JSON.parse(pyodide.pyimport("pack").main(loadedAtStart, demo));
  const names = [...new Set<string>(Object.values(packOf))];
  return { packOf, zips: Object.fromEntries(names.map((name) => [name, pyodide.FS.readFile(`/out/${name}.zip`)])) };
}
