/** Remembers results until their `expiresAt`, so that a repeated call need not enter Python or even start it. */

import { CACHE_ENTRIES } from "./generated/constants.js";
import type { Result } from "./result.js";
import type { Store } from "./store.js";

export interface Entry {
  result: Result<unknown>;
  renewAt: number | null;
}

type Held = Entry & { storedAt: number; order?: number };

/** The calls whose results are remembered, with each one's `protocol`. */
export const REMEMBERED: Record<string, string | undefined> = {
  lookup: "dns",
  resolveDdisa: "ddisa",
  resolveDat: "dat",
  resolveSpp: "spp",
  resolveSppRegistry: "spp-registry",
  resolveDomainConnect: "domain-connect",
  resolveNamecoin: "namecoin",
};

// Only Python knows what a name is. These are the plain forms in which it is evident; any other input
// goes to Python. They only ever find what Python has stored under that very name.
const BARE = /^(?:[\w.+-]+@|(?:https?|dat):\/\/)?([\p{L}\p{N}_.-]+)\/?$/u;
const DRESSED = /^(?:[^<>]*<[\w.+-]+@([\w.-]+)>|https?:\/\/([\w.-]+)[/?#]\S*)$/;

/** The name in an input, if it is evident. With `bare`, only if there is nothing else to it. */
export function evidentName(input: unknown, bare: boolean): string | undefined {
  if (typeof input !== "string" || input.length > 500) return undefined;
  const match = BARE.exec(input.trim()) ?? (bare ? null : DRESSED.exec(input.trim()));
  const host = match?.[1] ?? match?.[2];
  try {
    return (
      host && (/^[\w.-]+$/.test(host) ? host.toLowerCase() : new URL(`https://${host}`).hostname).replace(/\.$/, "")
    );
  } catch {
    return undefined;
  }
}

export function copy<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copy) as T;
  const result = { ...value };
  for (const key in result) if (typeof result[key] === "object") result[key] = copy(result[key]);
  return result;
}

export class Memory {
  readonly #held = new Map<string, Held>();
  readonly #storeFor: (key: string) => Store | undefined;

  constructor(storeFor: (key: string) => Store | undefined) {
    this.#storeFor = storeFor;
  }

  get(key: string): Entry | undefined {
    const held = this.#held.get(key);
    const now = Date.now() / 1000;
    // After the clock was set back, the entry's age is unknown.
    if (!held || !(held.storedAt <= now && now < (held.result.expiresAt ?? 0))) return undefined;
    // The order of use matters only when entries are about to be dropped.
    if (this.#held.size > CACHE_ENTRIES / 2) this.#hold(key, held);
    return held;
  }

  async load(key: string): Promise<Entry | undefined> {
    const stored = await this.#storeFor(key)?.get(`result ${key}`);
    if (stored) {
      const entry = stored.value as Entry;
      entry.result.proof ??= null; // rows of the first release have none
      this.#hold(key, { ...entry, storedAt: stored.storedAt });
    }
    return this.get(key);
  }

  /** Without an entry, forgets the key. A call that began before the one that stored it changes nothing. */
  put(key: string, order: number, fresh?: Entry): void {
    if ((this.#held.get(key)?.order ?? 0) > order) return;
    const entry = fresh && { result: copy({ ...fresh.result, cached: true, trace: [] }), renewAt: fresh.renewAt };
    if (entry) this.#hold(key, { ...entry, storedAt: Date.now() / 1000, order });
    else this.#held.delete(key);
    this.#storeFor(key)?.put(`result ${key}`, entry ?? null, entry?.result.expiresAt ?? 0);
  }

  clear(): void {
    this.#held.clear();
  }

  #hold(key: string, held: Held): void {
    this.#held.delete(key);
    this.#held.set(key, held);
    if (this.#held.size > CACHE_ENTRIES) this.#held.delete(this.#held.keys().next().value as string);
  }
}
