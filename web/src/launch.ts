/** Where the engine runs: in a worker that all clients share, or in the calling thread. */

import type * as Engine from "./engine/index.js";
import { notLoaded } from "./errors.js";
import type { Assets, Launch } from "./messages.js";
import type { ClientOptions } from "./options.js";

type Crash = (message: string) => void;

interface EngineWorker {
  connect(port: MessagePort): void;
  stop(): void;
}

/** Gives nothing where there are no workers. */
export type StartWorker = (assets: Assets, crash: Crash) => EngineWorker | undefined;

/** By the engine's URL. */
const workers = new Map<string, { worker: EngineWorker; users: Set<Crash> }>();
let failedImports = 0;

function inWorker(assets: Assets, start: StartWorker, port: MessagePort, onCrash: Crash): (() => void) | undefined {
  const running = workers.get(assets.engine);
  const users = running?.users ?? new Set();
  const worker =
    running?.worker ??
    start(assets, (message) => {
      for (const user of [...users]) user(message);
    });
  if (!worker) return undefined;
  workers.set(assets.engine, { worker, users });
  users.add(onCrash);
  worker.connect(port);
  return () => {
    users.delete(onCrash);
    if (!users.size) {
      worker.stop();
      workers.delete(assets.engine);
    }
  };
}

export const launcher =
  (options: ClientOptions, locate: (options: ClientOptions) => Assets, start: StartWorker, lazy?: boolean): Launch =>
  (port, onCrash) => {
    const { worker, pyodide } = options;
    const assets = locate(options);
    try {
      const release = worker !== false && !pyodide && inWorker(assets, start, port, onCrash);
      if (release) return release;
    } catch (problem) {
      // A page's policy may forbid workers. The calling thread still serves, but blocks.
      console.warn("Fingerpost could not start a worker, and runs in this thread.", problem);
    }
    // A failed import is remembered by its URL.
    const url = assets.engine + (failedImports ? `#${failedImports}` : "");
    import(url)
      .then((engine: typeof Engine) => engine.connect(port, { assets, pyodide, lazy }))
      .catch((problem) => {
        failedImports++;
        onCrash(notLoaded(assets.engine, problem));
      });
    return () => {};
  };
