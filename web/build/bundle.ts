/** Bundling with esbuild. */

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";

/** Leaves Pyodide's Node.js half out, and connects its loader to src/engine/handover.ts. */
const pyodideForBrowsers: Plugin = {
  name: "pyodide-for-browsers",
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:.*|ws)$/ }, ({ path }) => ({ path, namespace: "absent" }));
    bundler.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "module.exports = {}" }));
    bundler.onLoad({ filter: /pyodide[\\/]pyodide\.mjs$/ }, ({ path }) => ({
      contents: `import { fetch, WebAssembly } from ${JSON.stringify(resolve("src/engine/handover.ts"))};${readFileSync(path)}`,
    }));
  },
};

export async function bundle(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    logLevel: "error",
    ...options,
    write: false,
    plugins: [...(options.plugins ?? []), pyodideForBrowsers],
  });
  return outputFiles[0]?.text ?? "";
}

/** Leaves an import to the browser, under another path. */
export const external = (filter: RegExp, path: string): Plugin => ({
  name: "external",
  setup: (bundler) => bundler.onResolve({ filter }, () => ({ path, external: true })),
});
