/** Bundling with esbuild. */

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { type MinifyOptions, minify } from "terser";

/** Leaves Pyodide's Node.js half out, and connects its loader to src/engine/handover.ts. */
const pyodideForBrowsers: Plugin = {
  name: "pyodide-for-browsers",
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:.*|ws)$/ }, ({ path }) => ({ path, namespace: "absent" }));
    bundler.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "module.exports = {}" }));
    bundler.onLoad({ filter: /pyodide[\\/]pyodide\.mjs$/ }, ({ path }) => ({
      contents: `import { API, fetch, location, WebAssembly } from ${JSON.stringify(resolve("src/engine/handover.ts"))};${readFileSync(path)}`,
    }));
  },
};

/** Emscripten's module acts as in a worker everywhere, so that it needs nothing of Node.js and one copy serves all. */
export const GLUE_OPTIONS: BuildOptions = {
  minify: false,
  minifyWhitespace: true,
  define: {
    "globalThis.process": "undefined",
    "globalThis.WorkerGlobalScope": "true",
    // Otherwise a bundler looks for the stock WebAssembly file, which the module names but never asks for.
    "import.meta.url": '"https://core.invalid/"',
  },
};

/** Minifying drops the comments that tell an app's bundler to leave a computed import alone. */
const leaveImports = (code: string): string =>
  code.replace(/(?<![\w$."'`])import\((?=[\w$]+[.+)(])/g, "import(/* @vite-ignore */ /* webpackIgnore: true */ ");

export async function bundle(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    loader: { ".css": "text" },
    logLevel: "error",
    ...options,
    write: false,
    plugins: [...(options.plugins ?? []), pyodideForBrowsers],
  });
  return leaveImports(outputFiles[0]?.text ?? "");
}

/** Terser is slower than esbuild, and finds more. */
export const squeeze = async (code: string, options: MinifyOptions = {}): Promise<string> =>
  leaveImports((await minify(code, { module: true, ...options })).code as string);

/** Leaves an import to the browser, under another path if one is given. */
export const external = (filter: RegExp, path?: string): Plugin => ({
  name: "external",
  setup: (bundler) => bundler.onResolve({ filter }, (found) => ({ path: path ?? found.path, external: true })),
});
