/** The entry for service workers, which can neither start a worker nor use `import()`. */

import { type Client, makeClient } from "./client.js";
import { connect } from "./engine/index.js";
import { assets } from "./generated/assets.js";
import glue from "./generated/glue.js";
import type { ClientOptions } from "./options.js";

export * from "./public.js";

/** The same client, with Python in the calling thread. */
export const createClient = (options: ClientOptions = {}): Client =>
  makeClient(options, (port) => {
    connect(port, { assets: assets(), pyodide: options.pyodide, glue });
    return () => {};
  });
