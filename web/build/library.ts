/** dist/web, the self-contained library, and the npm tarball made from it. */

import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundle, external } from "./bundle.js";
import { fromRoot, PYTHON, projectField, run, write, writeHashed } from "./files.js";
import type { Packs } from "./python.js";

const PYODIDE = "node_modules/pyodide";
const GENERATED = "// Made by web/build/library.ts.\n";

export const LIBRARY = fromRoot("dist/web");

const NOTICES = `The runtime folder holds these works, precompiled or bundled but otherwise unchanged:

- Pyodide (MPL-2.0), https://github.com/pyodide/pyodide
- CPython and its standard library (PSF-2.0), https://github.com/python/cpython
- dnspython (ISC), idna (BSD-3-Clause), base58 (MIT), rfc8785 (Apache-2.0), and publicsuffixlist with the
  Public Suffix List (MPL-2.0), whose source and licence texts are in runtime/source-*.zip
`;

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
  const glue = asset(
    "glue.js",
    await bundle(`${PYODIDE}/pyodide.asm.mjs`, { minifyIdentifiers: false, minify: false, minifyWhitespace: true }),
  );
  // Bundlers copy the files that they see named in exactly this form.
  const url = (name: string) => `new URL("./runtime/${name}", import.meta.url).href`;
  const packs = Object.entries(lazy).map(([name, data]) => `${name}: ${url(asset(`${name}.zip`, data))}`);
  write(
    "src/generated/assets.ts",
    `${GENERATED}import type { Assets } from "../messages.js";
export const assets = (): Assets => ({
  engine: ${url(engine)},
  glue: ${url(glue)},
  wasm: ${url(asset("python.wasm", wasm))},
  core: ${url(asset("core.zip", core as Uint8Array))},
  source: ${url(asset("source.zip", source))},
  packs: { ${packs.join(", ")} },
});
`,
  );
  write(
    "src/generated/glue.d.ts",
    `${GENERATED}declare const glue: import("../engine/runtime.js").Glue;\nexport default glue;\n`,
  );

  write(join(LIBRARY, "fingerpost.js"), await bundle("src/index.ts"));
  const plugins = [external(/engine\/index\.js$/, `./runtime/${engine}`), external(/glue\.js$/, `./runtime/${glue}`)];
  write(join(LIBRARY, "fingerpost-inline.js"), await bundle("src/inline.ts", { plugins }));
  writeDeclarations();
  write(join(LIBRARY, "NOTICES.txt"), NOTICES);
  return engine;
}

function writeDeclarations(): void {
  const emitted = fromRoot(".cache/types");
  run("node_modules/.bin/tsc", ["-p", "build/declarations.json", "--outDir", emitted]);
  const reachable = [
    "index",
    "public",
    "client",
    "errors",
    "messages",
    "options",
    "popup",
    "result",
    "generated/types",
  ];
  for (const name of reachable) cpSync(join(emitted, `${name}.d.ts`), join(LIBRARY, "types", `${name}.d.ts`));
  for (const entry of ["fingerpost", "fingerpost-inline"]) {
    write(join(LIBRARY, `${entry}.d.ts`), 'export * from "./types/index.js";\n');
  }
}

export function buildTarball(): void {
  const folder = fromRoot(".cache/npm");
  const entry = (name: string) => ({ types: `./${name}.d.ts`, default: `./${name}.js` });
  rmSync(folder, { recursive: true, force: true });
  cpSync(LIBRARY, folder, { recursive: true });
  for (const name of ["README.md", "LICENSE"]) cpSync(fromRoot(name), join(folder, name));
  const manifest = {
    ...Object.fromEntries(["name", "version", "description", "license"].map((name) => [name, projectField(name)])),
    type: "module",
    sideEffects: ["./runtime/*"],
    types: "./fingerpost.d.ts",
    exports: { ".": entry("fingerpost"), "./inline": entry("fingerpost-inline"), "./package.json": "./package.json" },
  };
  write(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  run("npm", ["pack", "--loglevel=error", "--pack-destination", fromRoot("dist")], folder);
}
