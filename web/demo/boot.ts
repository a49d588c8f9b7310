/**
 * Starts the page. It is also PyScript's `interpreter`: PyScript gets Fingerpost's runtime from here,
 * so the page, its console and `window.fingerpost` share one Python.
 */

import { type Client, createClient, type Progress } from "fingerpost";
import { viaSandbox } from "../sandbox/page.js";
import { startRuntime } from "../src/engine/index.js";
import { assets } from "../src/generated/assets.js";
import { useClient, useOrder } from "./owner.js";
import { byId, startShell } from "./shell.js";

export { version } from "../src/engine/index.js";

declare const DEMO_PACK: string;
declare const STANDARD_LIBRARY: string;

startShell();

function showProgress({ phase, loaded, total }: Progress): void {
  Object.assign(byId("progress"), { max: total * 1.2, value: loaded });
  if (phase === "start") byId("phase").textContent = "Starting Python…";
}

const packs = { demo: new URL(DEMO_PACK, import.meta.url).href };
const runtime = startRuntime({ assets: assets(), packs, onProgress: showProgress });
runtime.catch((problem) => {
  byId("progress").hidden = true;
  byId("phase").textContent = `Python could not be loaded. Reload the page to try again. ${problem.message}`;
});

export const loadPyodide = () => runtime;

const hasServer: Promise<boolean> = fetch("sandbox.json")
  .then(async (response) => (await response.json()).server === true)
  .catch(() => false);

/** Asks the sandbox: the server behind `make demo`, or else its zones inside this page. */
async function sampleFetch(url: string, init: RequestInit = {}): Promise<Response> {
  let response: Response;
  if (await hasServer) response = await fetch(viaSandbox(url), init);
  else {
    const { body, ...head } = JSON.parse((await runtime).pyimport("demo.session").answer_in_page(url));
    response = new Response(body || null, head);
  }
  // These replies are of the page's own origin, so the browser's CORS check is made here.
  if (init.mode === "cors" && !response.headers.has("Access-Control-Allow-Origin"))
    throw new TypeError("Failed to fetch");
  return response;
}

const page = globalThis as { fingerpost?: Client };
let chosen = "";

/** Makes `window.fingerpost` ask the same providers as the page. */
function useProviders(json: string): void {
  if (json === chosen) return;
  chosen = json;
  const { sample, ...options } = JSON.parse(json);
  page.fingerpost?.close();
  const client = createClient({
    ...options,
    pyodide: runtime,
    ...(sample && { fetch: sampleFetch, persist: false }),
  });
  page.fingerpost = client;
  hasServer.then((isThere) => useClient(client, isThere && sample));
}

/** The rest of the standard library, for `import` in the console. */
async function loadStandardLibrary(path: string): Promise<void> {
  const response = await fetch(new URL(STANDARD_LIBRARY, import.meta.url));
  (await runtime).FS.writeFile(path, new Uint8Array(await response.arrayBuffer()));
}

Object.assign(globalThis, {
  demo: { hasServer, viaSandbox, sampleFetch, useProviders, loadStandardLibrary, useOrder },
});
