/** What `fingerpost` is in Node.js. */

import { type Client, makeClient } from "../client.js";
import { launcher } from "../launch.js";
import { locate, startWorker } from "../node/runtime.js";
import { DirectTransport } from "../node/transport.js";
import type { ClientOptions } from "../options.js";

export * from "../public.js";

export const createClient = (options: ClientOptions = {}): Client =>
  makeClient(options, {
    launch: launcher(options, locate, startWorker, true),
    direct: () => new DirectTransport(options.publicOnly !== false),
  });
