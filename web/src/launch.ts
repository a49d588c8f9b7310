/** Where the engine runs: in a worker that all clients share, or in the calling thread. */

import type * as Engine from "./engine/index.js";
import { describe } from "./errors.js";
import { assets } from "./generated/assets.js";
import type { Launch } from "./messages.js";
import type { ClientOptions } from "./options.js";

type Crash = (message: string) => void;

let shared: { worker: Worker; users: Set<Crash> } | undefined;
let failedImports = 0;

function startWorker(): NonNullable<typeof shared> {
  const { engine } = assets();
  // A worker's script must be of the page's origin; what that script imports need not be.
  const foreign = new URL(engine).origin !== location.origin;
  const url = foreign
    ? URL.createObjectURL(new Blob([`import${JSON.stringify(engine)}`], { type: "text/javascript" }))
    : engine;
  const worker = new Worker(url, { type: "module", name: "fingerpost" });
  const started = { worker, users: new Set<Crash>() };
  const crash: Crash = (message) => {
    for (const user of [...started.users]) user(message);
  };
  worker.onerror = (event) => crash(event.message || `${engine} could not be started as a worker.`);
  // A worker that is killed says nothing. It holds a lock, which is then passed on to us.
  worker.onmessage = ({ data: lock }: MessageEvent<string>) =>
    navigator.locks.request(lock, () => crash("its worker was stopped."));
  if (foreign) URL.revokeObjectURL(url);
  return started;
}

const inWorker: Launch = (port, onCrash) => {
  shared ??= startWorker();
  const { worker, users } = shared;
  users.add(onCrash);
  worker.postMessage(assets(), [port]);
  return () => {
    users.delete(onCrash);
    if (!users.size) {
      worker.terminate();
      shared = undefined;
    }
  };
};

export const launcher =
  ({ worker, pyodide }: ClientOptions): Launch =>
  (port, onCrash) => {
    try {
      if (worker !== false && !pyodide) return inWorker(port, onCrash);
    } catch {} // there are no workers here
    // Browsers remember a failed import by its URL.
    const url = assets().engine + (failedImports ? `#${failedImports}` : "");
    import(/* @vite-ignore */ /* webpackIgnore: true */ url).then(
      (engine: typeof Engine) => engine.connect(port, { assets: assets(), pyodide }),
      (problem) => {
        failedImports++;
        onCrash(describe(problem));
      },
    );
    return () => {};
  };
