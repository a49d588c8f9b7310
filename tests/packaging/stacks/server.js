import { createClient } from "fingerpost";
import { ask } from "./ask.js";

ask(createClient, process.env.PROVIDER, { runtimeUrl: process.env.RUNTIME }).then(console.log);
