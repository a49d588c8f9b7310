/** The entry for service workers, which can neither start a worker nor use `import()`. */

import { type Client, makeClient } from "../client.js";
import { connect } from "../engine/index.js";
import glue from "../generated/glue.js";
import type { ClientOptions } from "../options.js";
import { locate } from "../web.js";

export * from "../public.js";

/** The same client, with Python in the calling thread. */
export const createClient = (options: ClientOptions = {}): Client =>
  makeClient(options, {
    launch(port) {
      connect(port, { assets: locate(options), pyodide: options.pyodide, glue });
      return () => {};
    },
  });
