/** The engine: Python and what feeds it. This file is a worker's script, and a module for other threads. */

import type { PyodideAPI } from "pyodide";
import { describe } from "../errors.js";
import { keepAlive } from "../lifetime.js";
import type { Assets, FromEngine, ToEngine } from "../messages.js";
import type { ClientOptions, Progress } from "../options.js";
import { addFingerpost, type RuntimeOptions, startRuntime } from "./runtime.js";
import { serve } from "./serve.js";

export { version } from "pyodide";
export { startRuntime };

const WORKER_NAME = "fingerpost";

const waiting = new Set<MessagePort>();
/** How to fail each client of our own runtime. When Python dies, it does so for all of them. */
const dependants = new Set<(problem: unknown) => void>();
let own: Promise<PyodideAPI> | undefined;
let progress: Progress = { phase: "download", loaded: 0, total: 0 };

const post = (port: MessagePort, message: FromEngine) => port.postMessage(message);

function abandon(problem: unknown): void {
  own = undefined;
  for (const fail of dependants) fail(problem);
  dependants.clear();
}

async function startOwn(options: RuntimeOptions): Promise<PyodideAPI> {
  const pyodide = await startRuntime({
    ...options,
    onProgress(now) {
      progress = now;
      for (const port of waiting) post(port, { type: "progress", progress });
    },
  });
  Object.assign((pyodide as unknown as { _api: object })._api, { on_fatal: abandon });
  return pyodide;
}

function ownRuntime(options: RuntimeOptions): Promise<PyodideAPI> {
  own ??= startOwn(options).catch((problem) => {
    abandon(problem);
    throw problem;
  });
  return own;
}

/** Serves the client at the other end of the port. */
export function connect(port: MessagePort, options: RuntimeOptions & Pick<ClientOptions, "pyodide">): void {
  const early: ToEngine[] = [];
  const runtime = options.pyodide
    ? Promise.resolve(options.pyodide).then((given) => addFingerpost(given as PyodideAPI, options.assets))
    : ownRuntime(options);
  const fail = (problem: unknown) =>
    post(port, { type: "failed", message: describe(problem).trim().split("\n").pop() as string });
  if (!options.pyodide) dependants.add(fail);
  const opened = new Promise<void>((resolve) => {
    port.onmessage = ({ data }: MessageEvent<ToEngine>) => {
      early.push(data);
      resolve();
    };
  });
  keepAlive(port, false);
  waiting.add(port);
  Promise.all([runtime, opened])
    .then(([pyodide]) => {
      const [open, ...calls] = early;
      const handle = serve(port, pyodide, open as Extract<ToEngine, { type: "open" }>, fail);
      port.onmessage = ({ data }: MessageEvent<ToEngine>) => {
        if (data.type === "close") dependants.delete(fail);
        handle(data);
      };
      keepAlive(port, false);
      post(port, { type: "progress", progress: { ...progress, phase: "ready", loaded: progress.total } });
      // What was given up while the runtime loaded is never started.
      const cancelled = new Set(calls.map((message) => (message.type === "cancel" ? message.id : message.type)));
      for (const message of calls) {
        if (message.type !== "call" || !(cancelled.has(message.id) || cancelled.has("close"))) handle(message);
      }
    })
    .catch(fail)
    .finally(() => waiting.delete(port));
}

if ((globalThis as { name?: string }).name === WORKER_NAME && typeof document === "undefined") {
  globalThis.onmessage = ({ data: assets, ports: [port] }: MessageEvent<Assets>) => {
    if (!port) return;
    connect(port, { assets, lazy: true });
    // For benchmarks and debugging, from the worker's own console.
    Object.assign(globalThis, { runtime: own });
  };
  const lock = `${WORKER_NAME}-${Math.random()}`;
  navigator.locks?.request(lock, () => new Promise(() => postMessage(lock))).catch(() => {});
}
