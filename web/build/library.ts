/** dist/web, the self-contained library, and the npm tarball made from it. */

import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { bundle, external, GLUE_OPTIONS } from "./bundle.js";
import { entries, tarballManifest } from "./entries.js";
import { fromRoot, PYTHON, run, write, writeHashed } from "./files.js";
import type { Packs } from "./python.js";

const PYODIDE = "node_modules/pyodide";
const GENERATED = "// Made by web/build/library.ts.\n";

export const LIBRARY = fromRoot("dist/web");

const NOTICES = `The runtime folder holds these works, precompiled or bundled but otherwise unchanged:

- Pyodide (MPL-2.0), https://github.com/pyodide/pyodide
- CPython and its standard library (PSF-2.0), https://github.com/python/cpython
- dnspython (ISC), idna (BSD-3-Clause), base58 (MIT), rfc8785 (Apache-2.0), and publicsuffixlist with the
  Public Suffix List (MPL-2.0), whose source and licence texts are in runtime/source-*.zip

fingerpost-connect.js holds Lit (BSD-3-Clause), https://github.com/lit/lit
`;

/** A pack is a zip that stores its files as they are. Servers compress a .wasm, and leave a .zip alone. */
export const packName = (pack: string): string => `${pack}.wasm`;

/** Returns the engine's file name. */
export async function buildLibrary(source: Uint8Array, { zips, packOf }: Packs): Promise<string> {
  const asset = (name: string, data: string | Uint8Array) => writeHashed(join(LIBRARY, "runtime"), name, data);
  const { core, demo: _, ...lazy } = zips;
  const wasm = readFileSync(`${PYODIDE}/pyodide.asm.wasm`);
  const sizes = Object.entries({ ...zips, wasm }).map(([name, data]) => [name, data.length]);
  const { info } = JSON.parse(readFileSync(`${PYODIDE}/pyodide-lock.json`, "utf8"));

  run(PYTHON, ["build/typescript_api.py", "src/generated"]);
  write(
    "src/generated/packs.ts",
    `${GENERATED}export const LOCK_INFO = ${JSON.stringify(info)};
export const SIZES: Record<string, number> = ${JSON.stringify(Object.fromEntries(sizes))};
export const PACK_OF = new Map<string, string>(${JSON.stringify(Object.entries(packOf).filter(([, pack]) => pack !== "core"))});
`,
  );
  const engine = asset("engine.js", await bundle("src/engine/index.ts"));
  const glue = asset("glue.js", await bundle(`${PYODIDE}/pyodide.asm.mjs`, GLUE_OPTIONS));
  const files = {
    engine,
    glue,
    wasm: asset("python.wasm", wasm),
    core: asset(packName("core"), core as Uint8Array),
    source: asset("source.zip", source),
    packs: Object.fromEntries(Object.entries(lazy).map(([name, data]) => [name, asset(packName(name), data)])),
  };
  const each = (code: string) => JSON.stringify(files).replace(/:"([^"]+)"/g, `:${code}`);
  write(
    "src/generated/assets.ts",
    `${GENERATED}import type { Assets } from "../messages.js";
/** Bundlers copy the files that they see named in exactly this form. */
export const assets = (at = (url: string) => url): Assets => (${each('at(new URL("./runtime/$1", import.meta.url).href)')});
export const assetsAt = (at: (name: string) => string): Assets => (${each('at("$1")')});
`,
  );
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
    write(join(LIBRARY, file), await bundle(`src/${source}.ts`, { plugins: [...own, ...plugins] }));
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
