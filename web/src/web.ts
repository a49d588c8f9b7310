/** In a browser: where the runtime's files are, and how a worker is started. */

import { notLoaded } from "./errors.js";
import { assets, assetsAt } from "./generated/assets.js";
import type { StartWorker } from "./launch.js";
import type { Assets } from "./messages.js";
import type { ClientOptions } from "./options.js";

export function locate({ runtimeUrl }: ClientOptions): Assets {
  // Some bundlers leave URLs relative, and a worker has another base than its page.
  const absolute = (url: string) => new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href).href;
  try {
    return runtimeUrl ? assetsAt((name) => absolute(`${runtimeUrl}`.replace(/\/?$/, `/${name}`))) : assets(absolute);
  } catch (problem) {
    throw new Error(notLoaded("The runtime folder", problem));
  }
}

export const startWorker: StartWorker = (files, crash) => {
  if (!globalThis.Worker) return undefined;
  const { engine } = files;
  // A worker's script must be of the page's origin; what that script imports need not be.
  const foreign = new URL(engine).origin !== location.origin;
  const url = foreign
    ? URL.createObjectURL(new Blob([`import${JSON.stringify(engine)}`], { type: "text/javascript" }))
    : engine;
  const worker = new Worker(url, { type: "module", name: "fingerpost" });
  worker.onerror = (event) => crash(event.message || notLoaded(engine, "it did not start as a worker"));
  // A worker that is killed says nothing. It holds a lock, which is then passed on to us.
  worker.onmessage = ({ data: lock }: MessageEvent<string>) =>
    navigator.locks.request(lock, () => crash("its worker was stopped."));
  if (foreign) URL.revokeObjectURL(url);
  return { connect: (port) => worker.postMessage(files, [port]), stop: () => worker.terminate() };
};
