/** Holds each call back until the parts that it needs are here. Meanwhile Python is free for the others. */

import { describe } from "../errors.js";
import { NEEDS } from "../generated/packs.js";
import type { FromEngine, ToEngine } from "../messages.js";
import type { Parts } from "./parts.js";

type Handler = (message: ToEngine) => void;
type Call = Extract<ToEngine, { type: "call" }>;

const NOT_ASCII = /[\u0080-\uffff]/;
/** A longer argument is a document, and no name. */
const LONGEST_NAME = 2048;

/** What `load` was told to prepare for, or nothing if that is not a list of calls. */
function toLoad(json: string): string[] | undefined {
  const calls: unknown = JSON.parse(json)[0];
  if (calls === null) return ["load"];
  return Array.isArray(calls) && calls.every((name) => NEEDS.has(name)) ? calls : undefined;
}

/** The call's entries in the build's table of needs. A wrong guess only costs time. */
function casesOf({ method, json }: Call): string[] {
  if (method === "load") return toLoad(json) ?? [];
  if (method !== "lookup" && !NOT_ASCII.test(json)) return [method];
  const args: unknown[] = JSON.parse(json);
  const byType = `${method} ${typeof args[1] === "string" && args[1].toUpperCase()}`;
  const international = args.some((arg) => typeof arg === "string" && arg.length < LONGEST_NAME && NOT_ASCII.test(arg));
  return [NEEDS.has(byType) ? byType : method, ...(international ? ["international"] : [])];
}

export class Gate {
  readonly #port: MessagePort;
  readonly #parts: Parts | undefined;
  readonly #waiting = new Set<number>();
  /** The client's options that need parts in every call. */
  #options: string[] = [];

  /** A Pyodide of the user's own has no parts. */
  constructor(port: MessagePort, parts: Parts | undefined) {
    this.#port = port;
    this.#parts = parts;
  }

  /** Starts the downloads for a message that comes while the runtime itself is loading. */
  expect(message: ToEngine): void {
    if (message.type === "open" && (JSON.parse(message.options).validate ?? false) !== false) {
      this.#options = ["validate"];
    }
    // `pass` asks again, and reports what fails then.
    this.#fetch(message)?.catch(() => {});
  }

  pass(message: ToEngine, handle: Handler): void {
    if (message.type === "close") this.#waiting.clear();
    if (message.type === "call") this.#call(message, handle);
    else if (message.type !== "cancel" || !this.#waiting.delete(message.id)) handle(message);
  }

  #call(message: Call, handle: Handler): void {
    const { id, method } = message;
    if (method === "load" && !toLoad(message.json)) {
      const advice = 'calls must be a list of the client\'s methods, such as ["planConnection"].';
      this.#post({ type: "error", id, code: "invalid_input", message: advice });
      return;
    }
    // `load` asks for nothing but the parts.
    const go = () =>
      method === "load" ? this.#post({ type: "result", id, value: null, renewAt: null }) : handle(message);
    const coming = this.#fetch(message);
    if (!coming) {
      go();
      return;
    }
    this.#waiting.add(id);
    coming.then(
      () => this.#waiting.delete(id) && go(),
      (problem) => {
        if (!this.#waiting.delete(id)) return;
        // The call may do without that part, as when it is offline. If not, its import asks again and fails.
        if (this.#parts?.lazy && method !== "load") go();
        else this.#post({ type: "error", id, code: "runtime_failed", message: describe(problem) });
      },
    );
  }

  #post(message: FromEngine): void {
    this.#port.postMessage(message);
  }

  #fetch(message: ToEngine): Promise<unknown> | undefined {
    return this.#parts?.fetchFor(...this.#options, ...(message.type === "call" ? casesOf(message) : []));
  }
}
