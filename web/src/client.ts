/** The client object. It loads, forwards calls and remembers results; every protocol rule is in Python. */

import { type Answer, Connection, type Options, pack } from "./connection.js";
import { FingerpostError, mistake } from "./errors.js";
import { ARITY, DEFAULT_PROVIDERS } from "./generated/constants.js";
import type { Calls, Inspection } from "./generated/types.js";
import { copy, type Entry, evidentName, Memory, REMEMBERED } from "./memory.js";
import { type Host, INTERNAL_CALL } from "./messages.js";
import type { ClientOptions } from "./options.js";
import type { Result } from "./result.js";
import { Store } from "./store.js";
import { Transport } from "./transport.js";

export interface Client extends Calls {
  /** Loads the runtime now, with every protocol or else with all that these `calls` need. Resolves when it is ready. */
  load(options?: { calls?: readonly (keyof Calls)[] }): Promise<void>;
  /** Forgets every answer, in memory and in IndexedDB. */
  clearCache(): Promise<void>;
  /** Rejects pending calls with the code "closed" and, if no other client uses it, ends the worker. */
  close(): Promise<void>;
}

const NO_OPTIONS: Options = {};

const fetchIds = new WeakMap<object, string>();
const fetchTexts = new Map<string, number>();

/** The same for the same function after a reload. Closures with one source text count in order of use. */
function identify(fetcher: object): string {
  if (!fetchIds.has(fetcher)) {
    const text = String(fetcher);
    fetchTexts.set(text, (fetchTexts.get(text) ?? 0) + 1);
    fetchIds.set(fetcher, `${fetchTexts.get(text)} ${text}`);
  }
  return fetchIds.get(fetcher) as string;
}

/** Opens the connections to the providers while the runtime loads. */
function preconnect(providers: readonly string[]): void {
  try {
    for (const provider of providers) {
      const { origin: href } = new URL(provider);
      document.head.append(Object.assign(document.createElement("link"), { rel: "preconnect", crossOrigin: "", href }));
    }
  } catch {} // no document here, or a bad URL that Python will name
}

export function makeClient(options: ClientOptions, { launch, direct }: Host): Client {
  if (!options || typeof options !== "object") throw mistake("The options must be an object.");
  const {
    providers: listed,
    cache,
    persist,
    namecoin,
    namecoinRules,
    fetch,
    onProgress,
    worker,
    pyodide,
    timeoutMs,
    runtimeUrl,
    publicOnly,
    validate,
    ...unknown
  } = options;
  for (const name in unknown) throw mistake(`"${name}" is not an option of createClient.`);
  for (const [name, given] of Object.entries({ fetch, onProgress })) {
    if (given && typeof given !== "function") throw mistake(`${name} must be a function.`);
  }
  if (publicOnly && (fetch || !direct)) throw mistake("publicOnly needs Node.js, and no fetch of your own.");
  const providers = listed ?? DEFAULT_PROVIDERS;
  const caching = cache !== false;
  const source = typeof namecoin === "function" || (namecoin instanceof Map ? Object.fromEntries(namecoin) : namecoin);
  // The defaults add nothing to the scope, so that what earlier releases stored is still found.
  const rules = namecoinRules && namecoinRules !== "text" ? [namecoinRules] : [];
  const store = new Store(
    JSON.stringify([providers, source, fetch && identify(fetch), ...rules, ...(validate ? [{ validate }] : [])]),
  );
  // Two functions cannot be told apart, so what one answered is not kept for another.
  const storeFor = (key: string) =>
    caching && !direct && persist !== false && !(source === true && key.endsWith(".bit")) ? store : undefined;
  const memory = new Memory(storeFor);
  let connection: Connection | undefined;
  let closed: FingerpostError | undefined;
  let order = 0;

  function connect(): Connection {
    if (closed) throw closed;
    if (!connection || connection.ended) {
      const settings = { timeoutMs, providers, cache: caching, namecoin: source, namecoinRules, validate };
      connection = new Connection(launch, JSON.stringify({ ...settings, store: !!storeFor("") }), {
        transport: fetch ? new Transport(fetch, !direct) : direct?.(),
        onProgress,
        functions: { namecoin, recall: async (key: string) => (await storeFor(key)?.get(key))?.value },
        store: (key, value, expiresAt) => storeFor(key)?.put(key, value, expiresAt),
      });
      if (!fetch && !direct) preconnect(providers);
      storeFor("")?.tidy();
    }
    return connection;
  }

  function check(given: Options): void {
    if (closed) throw closed;
    const signal = given.signal as AbortSignal | undefined;
    if (typeof given !== "object" || (signal && !signal.throwIfAborted)) {
      throw mistake("The options must be an object, and its signal an AbortSignal.");
    }
    signal?.throwIfAborted();
  }

  function ask(method: string, args: unknown[], given: Options): Promise<Answer> {
    check(given);
    const packed = pack(args, given);
    return connect().call(method, packed, given);
  }

  /** A call that always goes to Python. */
  const forwarded =
    (method: string, arity: number) =>
    async (...args: unknown[]) => {
      const given = (args[arity] ?? NO_OPTIONS) as Options;
      const positional = Array.from({ length: arity }, (_, at) => args[at]);
      const { value } = await ask(method, positional, given);
      if (method === "inspect" && given.refresh) {
        for (const { protocol, name } of (value as Inspection).results) memory.put(`${protocol} ${name}`, ++order);
      }
      return value;
    };

  /** A resolver, whose result is remembered by the name that Python found in the input. */
  function remembered(method: string, arity: number, protocol: string) {
    // A Dat result repeats its input's path, which is neither stored nor the same next time.
    const bare = protocol === "dat";

    async function fresh(args: unknown[], given: Options, kind: string): Promise<Result<unknown>> {
      const began = ++order;
      const { value, renewAt } = await ask(method, args, given);
      const result = value as Result<unknown>;
      const key = `${kind} ${result.name}`;
      const evident = evidentName(args[0], bare);
      // Python may remember an older answer than the one that another client has stored since.
      if (result.cached && !evident) return result;
      if (bare && !evident) memory.put(key, began);
      else if (bare || result.status !== "unreachable") memory.put(key, began, { result, renewAt });
      return result;
    }

    function served({ result, renewAt }: Entry, input: unknown): Result<unknown> {
      if (renewAt && connection && renewAt <= Date.now() / 1000) fresh([input], NO_OPTIONS, protocol).catch(() => {});
      return copy(result);
    }

    return async (input: unknown, second?: unknown, third?: unknown) => {
      const given = ((arity === 1 ? second : third) ?? NO_OPTIONS) as Options;
      const kind = arity === 1 ? protocol : `${protocol}:${String(second).toUpperCase()}`;
      check(given);
      const name = evidentName(input, bare);
      const key = name && `${kind} ${name}`;
      const known = key && !given.refresh && (memory.get(key) ?? (await memory.load(key)));
      if (!known) return fresh(arity === 1 ? [input] : [input, second], given, kind);
      check(given);
      return served(known, input);
    };
  }

  const calls = Object.entries(ARITY).map(([method, arity]) => {
    const protocol = caching && REMEMBERED[method];
    return [method, protocol ? remembered(method, arity, protocol) : forwarded(method, arity)];
  });
  return {
    ...(Object.fromEntries([...calls, [INTERNAL_CALL, ask]]) as Calls),
    load: async (given) => void (await ask("load", [given?.calls], NO_OPTIONS)),
    async clearCache() {
      if (connection && !connection.ended) await ask("clearCache", [], NO_OPTIONS).catch(() => {});
      memory.clear();
      await store.clear();
    },
    async close() {
      closed ??= new FingerpostError("closed", "The client is closed.");
      connection?.end(closed);
      await store.close();
    },
  };
}
