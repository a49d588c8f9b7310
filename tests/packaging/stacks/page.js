import { createClient } from "fingerpost";
import { createClient as createInline } from "fingerpost/inline";
import { ask } from "./ask.js";

globalThis.ask = ({ inline, ...options }) =>
  ask(inline ? createInline : createClient, "https://doh-a.example/dns-query", options);
