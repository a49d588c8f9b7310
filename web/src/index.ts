import { type Client, makeClient } from "./client.js";
import { launcher } from "./launch.js";
import type { ClientOptions } from "./options.js";
import { locate, startWorker } from "./web.js";

export * from "./public.js";

/** Returns at once. The runtime loads when a call first needs it, or on `load()`. */
export const createClient = (options: ClientOptions = {}): Client =>
  makeClient(options, { launch: launcher(options, locate, startWorker) });
