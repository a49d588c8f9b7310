/** The runtime's files by name: packs of Python, and parts of the interpreter. Each is fetched once, when wanted. */

import { CODE_PARTS, FILES, MODULES, NEEDS } from "../generated/packs.js";
import type { Assets } from "../messages.js";
import { downloadWasm, downloadWasmNow, downloadZip, downloadZipNow, failure, naming } from "./downloads.js";

type Content = Uint8Array | WebAssembly.Module;

const isCode = (name: string) => name === "python" || CODE_PARTS.includes(name);

export interface PartsOptions {
  assets: Assets;
  /** Whether this thread can wait for a part that turns out to be missing. Workers and Node.js can. */
  lazy?: boolean;
  /** For a page that runs Python of its own: its further packs, by URL. It also gets all of ours from the start. */
  packs?: Record<string, string>;
}

export class Parts {
  /** What must be here before Python starts. */
  readonly atStart: string[];
  readonly lazy: boolean;
  readonly #urls: Map<string, string>;
  readonly #coming = new Map<string, Promise<void>>();
  /** Null once it has been taken. */
  readonly #here = new Map<string, Content | null>();

  constructor({ assets: { engine, files }, lazy, packs }: PartsOptions) {
    const own = FILES.map(({ name, file }, at) => [name, files?.[at] ?? new URL(file, engine).href] as const);
    this.#urls = new Map([...own, ...Object.entries(packs ?? {})]);
    this.lazy = !!lazy;
    // No input leads to the checks of DNSSEC, only an option. So they can be left for later in any thread.
    const later = Object.keys(MODULES).filter((name) => this.has(name) && (packs || name !== "dnssec"));
    this.atStart = ["python", "stdlib", "core", ...(lazy ? [] : [...CODE_PARTS, ...later])];
  }

  has(name: string): boolean {
    return this.#urls.has(name);
  }

  url(name: string): string {
    return this.#urls.get(name) as string;
  }

  /** Fetches together what these calls or options are expected to need. Gives nothing if all of it is here. */
  fetchFor(...wants: string[]): Promise<unknown> | undefined {
    const needed = wants.flatMap((want) => NEEDS.get(want) ?? []);
    const missing = needed.filter((name) => this.has(name) && !this.#here.has(name));
    return missing.length ? this.fetch(missing) : undefined;
  }

  fetch(names: string[], onBytes: (count: number) => void = () => {}): Promise<unknown> {
    for (const name of names) {
      if (this.#here.has(name) || this.#coming.has(name)) continue;
      const url = this.url(name);
      const download: Promise<Content> = (isCode(name) ? downloadWasm : downloadZip)(url, onBytes);
      const kept = naming(url, download).then((content) => {
        if (!this.#here.has(name)) this.#here.set(name, content);
      });
      // A failure is forgotten, so that the next call tries again.
      this.#coming.set(
        name,
        kept.finally(() => this.#coming.delete(name)),
      );
    }
    return Promise.all(names.map((name) => this.#coming.get(name)));
  }

  takePack(name: string): Uint8Array {
    return this.#take(name, downloadZipNow);
  }

  takeCode(name: string): WebAssembly.Module {
    return this.#take(name, downloadWasmNow);
  }

  #take<T extends Content>(name: string, downloadNow: (url: string) => T): T {
    try {
      const content = (this.#here.get(name) as T | null) ?? downloadNow(this.url(name));
      this.#here.set(name, null);
      return content;
    } catch (problem) {
      throw failure(this.url(name), problem);
    }
  }
}
