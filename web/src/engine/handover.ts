/**
 * Gives Pyodide's loader the files that we have already fetched.
 *
 * That loader wants fixed file names, reports no progress, and waits for ever when a download fails.
 * The build makes it use the two names below in place of the globals.
 */

export const CORE_URL = "https://core.invalid/";

let prepared: { module: WebAssembly.Module; core: Uint8Array; fail(problem: unknown): void } | undefined;

export function prepare(files: typeof prepared): void {
  prepared = files;
}

async function fetch(url: URL): Promise<unknown> {
  return url.href === CORE_URL ? { ok: true, arrayBuffer: async () => prepared?.core.buffer } : true;
}

const WebAssemblyWithModule = Object.create(globalThis.WebAssembly, {
  instantiateStreaming: {
    async value(_: unknown, imports: WebAssembly.Imports) {
      const { module, fail } = prepared as NonNullable<typeof prepared>;
      return { module, instance: await WebAssembly.instantiate(module, imports).catch(fail) };
    },
  },
});

export { fetch, WebAssemblyWithModule as WebAssembly };
