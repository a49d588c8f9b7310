/** How far the runtime has loaded. `loaded` and `total` are bytes. */
export interface Progress {
  phase: "download" | "start" | "ready";
  loaded: number;
  total: number;
}

/** As much of a Pyodide instance as Fingerpost needs to name. */
export interface PyodideLike {
  pyimport(name: string): unknown;
  runPython(code: string): unknown;
}

export type NamecoinValue = string | object | null | undefined;

export interface ClientOptions {
  /** DoH JSON URLs in order of preference. The default is Cloudflare, then Google. */
  providers?: readonly string[];
  /** For one whole call, not counting the loading of the runtime or the wait for its turn. The default is 5,000. */
  timeoutMs?: number;
  /** Replaces the transport, for a CORS proxy or a test. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** False turns all caching off. */
  cache?: boolean;
  /** False keeps the cache in memory only, out of IndexedDB. */
  persist?: boolean;
  /** Where Namecoin values come from: a mapping, a function, or the URL of Namecoin Core's REST interface. */
  namecoin?: string | Record<string, NamecoinValue> | ((name: string) => NamecoinValue | Promise<NamecoinValue>);
  /** "ifa" follows IFA-0001 where it contradicts the original text. */
  namecoinRules?: "text" | "ifa";
  /** Checks DNSSEC here. `anchors` are DS or DNSKEY lines in place of the root's; `sha1` trusts algorithms 5 and 7. */
  validate?: boolean | { anchors?: readonly string[]; sha1?: boolean };
  /** False runs Python in the calling thread. */
  worker?: boolean;
  /** A Pyodide that the page already has. Nothing else is started. */
  pyodide?: PyodideLike | Promise<PyodideLike>;
  /** The folder that holds the runtime's files, where a bundler has not copied them. In Node.js, a path or a file URL. */
  runtimeUrl?: string | URL;
  /** Node.js only, and true there by default: refuses a published URL whose host has a private address. */
  publicOnly?: boolean;
  onProgress?: (progress: Progress) => void;
}

export interface CallOptions {
  /** Aborting rejects this call with the signal's reason, and disturbs no other. */
  signal?: AbortSignal;
}
