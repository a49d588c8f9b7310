/** dist/web, the self-contained library, and the npm tarball made from it. */

import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { bundle, external, squeeze } from "./bundle.js";
import { entries, tarballManifest } from "./entries.js";
import { digest, fromRoot, PYTHON, run, write, writeHashed } from "./files.js";
import type { Interpreter } from "./interpreter/index.js";
import type { Packs } from "./python.js";

const PYODIDE = "node_modules/pyodide";
const GENERATED = "// Made by web/build/library.ts.\n";

export const LIBRARY = fromRoot("dist/web");

const NOTICES = `The runtime folder holds these works, precompiled, trimmed and split by the scripts in Fingerpost's web/build:

- Pyodide (MPL-2.0), https://github.com/pyodide/pyodide
- CPython and its standard library (PSF-2.0), https://github.com/python/cpython
- dnspython (ISC), idna (BSD-3-Clause), base58 (MIT), rfc8785 (Apache-2.0), and publicsuffixlist with the
  Public Suffix List (MPL-2.0), whose source and licence texts are in runtime/source-*.zip

fingerpost-connect.js holds Lit (BSD-3-Clause), https://github.com/lit/lit
`;

/** A pack is a zip that stores its files as they are. Servers compress a .wasm, and leave a .zip alone. */
export const packName = (pack: string): string => `${pack}.wasm`;

/** Writes the runtime folder, and the generated modules that name its files. */
async function buildRuntime(folder: string, source: Uint8Array, packs: Packs, { glue, first, later }: Interpreter) {
  const { demo: _, ...zips } = packs.zips;
  // The files of a group share one hash, which takes less room in the entry module.
  const group = (members: (readonly [file: string, data: string | Uint8Array])[]) => {
    const hash = digest(members.map(([file, data]) => file + digest(data)).join());
    return members.map(([file, data]) => ({
      name: parse(file).name,
      file: writeHashed(folder, file, data, hash),
      size: data.length,
    }));
  };
  const code = [["python", first], ...later] as const;
  const files = [
    ...group([["glue.js", glue], ...code.map(([name, wasm]) => [`${name}.wasm`, wasm] as const)]),
    ...group([["source.zip", source], ...Object.entries(zips).map(([name, data]) => [packName(name), data] as const)]),
  ];
  const { info } = JSON.parse(readFileSync(`${PYODIDE}/pyodide-lock.json`, "utf8"));
  write(
    "src/generated/packs.ts",
    `${GENERATED}export const LOCK_INFO = ${JSON.stringify(info)};
export const FILES: { name: string; file: string; size: number }[] = ${JSON.stringify(files)};
export const CODE_PARTS: string[] = ${JSON.stringify(later.map(([name]) => name))};
export const MODULES: Record<string, string[]> = ${JSON.stringify(packs.modules)};
export const NEEDS = new Map<string, string[]>(${JSON.stringify(Object.entries(packs.needs))});
`,
  );
  const engine = writeHashed(folder, "engine.js", await bundle("src/engine/index.ts"));
  const url = (file: string) => `new URL("./runtime/${file}", import.meta.url)`;
  write(
    "src/generated/assets.ts",
    `${GENERATED}import type { Assets } from "../messages.js";
/** Bundlers copy the files that they see named in exactly this form. */
export const assets = (at = (url: string) => url): Assets => ({
  engine: at(${url(engine)}.href),
  files: [${files.map(({ file }) => url(file))}].map((url) => at(url.href)),
});
export const assetsAt = (at: (name: string) => string): Assets => ({ engine: at("${engine}") });
`,
  );
  return { engine, glue: files[0]?.file };
}

/** Returns the engine's file name. */
export async function buildLibrary(source: Uint8Array, packs: Packs, interpreter: Interpreter): Promise<string> {
  run(PYTHON, ["build/typescript_api.py", "src/generated"]);
  const { engine, glue } = await buildRuntime(join(LIBRARY, "runtime"), source, packs, interpreter);
  write(
    "src/generated/glue.d.ts",
    `${GENERATED}declare const glue: import("../engine/runtime.js").Glue;\nexport default glue;\n`,
  );

  const plugins = [
    external(/engine\/index\.js$/, `./runtime/${engine}`),
    external(/glue\.js$/, `./runtime/${glue}`),
    external(/^(fingerpost|node:.*)$/),
  ];
  for (const [file, source] of entries(".js")) {
    // A script tag has no import map, so the element names the entry module by its file.
    const own = source === "entries/connect" ? [external(/^fingerpost$/, "./fingerpost.js")] : [];
    const code = await bundle(`src/${source}.ts`, { plugins: [...own, ...plugins] });
    // Every visitor loads this one, even with no need of the runtime.
    write(join(LIBRARY, file), source === "index" ? await squeeze(code, { ecma: 2020 }) : code);
  }
  writeDeclarations();
  write(join(LIBRARY, "NOTICES.txt"), NOTICES);
  return engine;
}

function writeDeclarations(): void {
  const emitted = fromRoot(".cache/types");
  run("node_modules/.bin/tsc", ["-p", "build/declarations.json", "--outDir", emitted]);
  const copyWithImports = (name: string) => {
    const to = join(LIBRARY, "types", `${name}.d.ts`);
    if (existsSync(to)) return;
    const text = readFileSync(join(emitted, `${name}.d.ts`), "utf8");
    write(to, text);
    for (const [, path] of text.matchAll(/"(\.[\w./-]+)\.js"/g)) copyWithImports(join(dirname(name), path as string));
  };
  for (const [file, source] of entries(".d.ts")) {
    copyWithImports(`src/${source}`);
    write(join(LIBRARY, file), `export * from "./types/src/${source}.js";\n`);
  }
}

export function buildTarball(): void {
  const folder = fromRoot(".cache/npm");
  rmSync(folder, { recursive: true, force: true });
  cpSync(LIBRARY, folder, { recursive: true });
  for (const name of ["README.md", "LICENSE"]) cpSync(fromRoot(name), join(folder, name));
  write(join(folder, "package.json"), `${JSON.stringify(tarballManifest(), null, 2)}\n`);
  run("npm", ["pack", "--loglevel=error", "--pack-destination", fromRoot("dist")], folder);
}
