import { createClient } from "fingerpost";
import { ask } from "../../ask.js";

export const dynamic = "force-dynamic";

export const GET = async () => new Response(await ask(createClient, process.env.PROVIDER));
