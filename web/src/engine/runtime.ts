/** Starting our own trimmed Pyodide, or adding Fingerpost to one that exists. */

import { loadPyodide, type PyodideAPI } from "pyodide";
import { LOCK_INFO, PACK_OF, SIZES } from "../generated/packs.js";
import type { Assets } from "../messages.js";
import type { Progress } from "../options.js";
import { downloadWasm, downloadZip, downloadZipNow, naming } from "./downloads.js";
import { CORE_URL, prepare } from "./handover.js";

type Config = NonNullable<Parameters<typeof loadPyodide>[0]>;
export type Glue = NonNullable<Config["createPyodideModule"]>;

export interface RuntimeOptions {
  assets: Assets;
  /** Emscripten's module, where `import()` is not allowed. */
  glue?: Glue;
  /** Download packs when first imported. That blocks, so it is for workers only. */
  lazy?: boolean;
  config?: Config;
  onProgress?(progress: Progress): void;
}

let failedImports = 0;

async function importGlue(url: string): Promise<Glue> {
  try {
    // Browsers remember a failed import by its URL.
    return (await import(url + (failedImports ? `#${failedImports}` : ""))).default;
  } catch (problem) {
    failedImports++;
    throw problem;
  }
}

export async function startRuntime({ assets, glue, lazy, config, onProgress }: RuntimeOptions): Promise<PyodideAPI> {
  const eager = lazy ? [] : Object.entries(assets.packs);
  const total = ["wasm", "core", ...eager.map(([name]) => name)].reduce((sum, name) => sum + (SIZES[name] ?? 0), 0);
  let loaded = 0;
  let reported = 0;
  const count = (bytes: number) => {
    loaded = Math.min(loaded + bytes, total);
    if (loaded - reported < total / 50) return;
    reported = loaded;
    onProgress?.({ phase: "download", loaded, total });
  };
  onProgress?.({ phase: "download", loaded, total });
  const [module, core, createPyodideModule, packs] = await Promise.all([
    naming(assets.wasm, downloadWasm(assets.wasm, count)),
    naming(assets.core, downloadZip(assets.core, count)),
    glue ?? naming(assets.glue, importGlue(assets.glue)),
    Promise.all(eager.map(async ([name, url]) => [name, await naming(url, downloadZip(url, count))] as const)),
  ]);
  onProgress?.({ phase: "start", loaded: total, total });

  const pyodide = await new Promise<PyodideAPI>((resolve, fail) => {
    prepare({ module, core, fail });
    loadPyodide({
      ...config,
      createPyodideModule,
      indexURL: CORE_URL,
      stdLibURL: CORE_URL,
      // No packages, so that nothing can lead to a CDN.
      lockFileContents: JSON.stringify({ info: LOCK_INFO, packages: {} }),
      packageBaseUrl: CORE_URL,
    }).then(resolve, fail);
  }).finally(() => prepare(undefined));

  const ready = new Map(packs);
  const install = (name: string): string => {
    const path = `/lib/${name}.zip`;
    pyodide.FS.writeFile(path, ready.get(name) ?? downloadZipNow(assets.packs[name] as string), { canOwn: true });
    ready.delete(name);
    return path;
  };
  const Packs = pyodide.pyimport("fingerpost.bridge.packs.Packs");
  const packOf = (module: string) => [PACK_OF.get(module)].find((pack) => pack && pack in assets.packs);
  Packs(packOf, install).destroy();
  Packs.destroy();
  // What has been loaded so far stays for good, so no collection needs to look at it again.
  const gc = pyodide.pyimport("gc");
  gc.freeze();
  gc.enable();
  gc.destroy();
  return pyodide;
}

/** The wheel and its dependencies as source, for any Python version. They come last on the path. */
export async function addFingerpost(pyodide: PyodideAPI, { source }: Assets): Promise<PyodideAPI> {
  if (!pyodide.runPython("__import__('importlib.util').util.find_spec('fingerpost') is not None")) {
    pyodide.FS.writeFile("/lib/fingerpost.zip", await naming(source, downloadZip(source)));
    pyodide.runPython("__import__('sys').path.append('/lib/fingerpost.zip')");
  }
  return pyodide;
}
