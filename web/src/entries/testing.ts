/** A `fetch` made from a few records and documents, for an app's own tests. fingerpost/testing/mock.py answers. */

import { createClient, FingerpostError } from "fingerpost";
import type { BuiltRecord } from "../generated/types.js";
import { INTERNAL_CALL } from "../messages.js";
import type { ClientOptions } from "../options.js";

export interface MockRecord {
  name: string;
  /** The default is TXT. */
  type?: string;
  /** The text of a TXT record, and the zone-file form of any other. */
  data: string;
  ttl?: number;
}

export interface MockOptions extends Pick<ClientOptions, "runtimeUrl" | "worker"> {
  /** What a builder returns brings its well-known file along. */
  records?: readonly (MockRecord | BuiltRecord)[];
  /** By URL: text, JSON, or an HTTP status. Any other URL gives 404. */
  documents?: Record<string, string | object | number>;
  /** The apexes of zones, where those are not a name's last two labels. */
  zones?: readonly string[];
  /** Whether answers carry the AD flag. */
  dnssec?: boolean;
}

type Answer = { status: number; headers: Record<string, string>; body: string };
type Ask = (method: string, args: unknown[], options: object) => Promise<{ value: Answer }>;

/** These clients stay open, so that the runtime starts once for a whole file of tests. */
const askers = new Map<string, Ask>();

/** Answers for any DoH provider and any site, and opens no connection. */
export async function mockFetch(
  options: MockOptions = {},
): Promise<(url: string | URL, init?: RequestInit) => Promise<Response>> {
  if (!options || typeof options !== "object" || Array.isArray(options)) {
    throw new FingerpostError("invalid_input", "mockFetch takes an object, such as { records, documents }.");
  }
  const { runtimeUrl, worker, ...given } = options;
  const where = `${runtimeUrl} ${worker}`;
  const ask: Ask = askers.get(where) ?? Reflect.get(createClient({ runtimeUrl, worker, cache: false }), INTERNAL_CALL);
  askers.set(where, ask);
  await ask("answerMock", [null], given);
  const text = JSON.stringify(given);

  async function fetch(url: string | URL, { method = "GET", headers }: RequestInit = {}): Promise<Response> {
    const request = { method, url: `${url}`, accept: new Headers(headers).get("accept") };
    const { body, ...head } = (await ask("answerMock", [request], JSON.parse(text))).value;
    return new Response(body || null, head);
  }
  // The persistent cache tells one fetch from another by its text.
  return Object.assign(fetch, { toString: () => text });
}
