/**
 * The default transport in Node.js. The global `fetch` cannot say which address it may connect to.
 * It follows no redirect, so that Python checks each hop before anything is sent to it.
 */

import type { Agent, IncomingMessage } from "node:http";
import { describe } from "../errors.js";
import type { Reply, Sender, WireRequest } from "../messages.js";
import { builtin } from "./builtins.js";
import { PrivateAddress, publicLookup } from "./guard.js";

const HEADERS = { "User-Agent": "fingerpost", Accept: "*/*", "Accept-Encoding": "gzip" };
const IDLE_MS = 4000;

export class DirectTransport implements Sender {
  readonly #running = new Map<number, AbortController>();
  /** Published URLs have connections of their own, so that they never get one that was not checked. */
  readonly #guarded: Agent | undefined;

  constructor(publicOnly: boolean) {
    const { Agent } = builtin("node:https");
    this.#guarded = publicOnly ? new Agent({ keepAlive: true, timeout: IDLE_MS, lookup: publicLookup }) : undefined;
  }

  async send(id: number, request: WireRequest): Promise<Reply> {
    const controller = new AbortController();
    this.#running.set(id, controller);
    try {
      const response = await this.#open(request, controller.signal);
      const headers = Object.fromEntries(Object.entries(response.headers).map(([name, text]) => [name, `${text}`]));
      return {
        value: { status: response.statusCode, url: request.url, headers },
        bytes: await read(response, request.maxBytes),
      };
    } catch (problem) {
      // When every address of a host fails, the error has no message of its own.
      const error = problem instanceof AggregateError ? problem.errors.map(describe).join("; ") : describe(problem);
      return { error, private: problem instanceof PrivateAddress };
    } finally {
      this.#running.delete(id);
    }
  }

  abort(id?: number): void {
    for (const each of id === undefined ? this.#running.values() : [this.#running.get(id)]) each?.abort();
    if (id === undefined) this.#guarded?.destroy();
  }

  #open(request: WireRequest, signal: AbortSignal): Promise<IncomingMessage> {
    const { url, method, headers, body, published } = request;
    const protocol = /^http:/i.test(url) ? builtin("node:http") : builtin("node:https");
    const options = { method, headers: { ...HEADERS, ...headers }, agent: published ? this.#guarded : undefined };
    return new Promise((resolve, reject) => {
      const outgoing = protocol.request(url, options, resolve).on("error", (problem: NodeJS.ErrnoException) => {
        // A server may close an idle connection just as it is used again.
        const stale = outgoing.reusedSocket && problem.code === "ECONNRESET" && !answered;
        if (stale && method === "GET" && !signal.aborted) resolve(this.#open(request, signal));
        else reject(problem);
      });
      let answered = false;
      outgoing.once("response", () => {
        answered = true;
      });
      // Not the `signal` option, which refuses the signals of jsdom.
      signal.onabort = () => outgoing.destroy(new Error("aborted"));
      outgoing.end(body ?? undefined);
    });
  }
}

/** The body, up to one byte past the limit, however well it was compressed. */
async function read(response: IncomingMessage, limit: number): Promise<Uint8Array> {
  const { createUnzip, constants } = builtin("node:zlib");
  const compressed = /^(gzip|deflate)$/i.test(response.headers["content-encoding"] ?? "");
  // The pipeline's error is the one that reading its end throws.
  const body = compressed
    ? builtin("node:stream").pipeline(response, createUnzip({ finishFlush: constants.Z_SYNC_FLUSH }), () => {})
    : response;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit) break;
  }
  return new Uint8Array(Buffer.concat(chunks, Math.min(size, limit + 1)));
}
