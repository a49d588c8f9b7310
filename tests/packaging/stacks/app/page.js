import { createClient } from "fingerpost";
import { ask } from "../ask.js";
import { Connect } from "./connect.js";
import { InBrowser } from "./in-browser.js";

export const dynamic = "force-dynamic";

export default async function Page() {
  return (
    <>
      <output name="server">{await ask(createClient, process.env.PROVIDER)}</output>
      <InBrowser worker={true} />
      <InBrowser worker={false} />
      <Connect />
    </>
  );
}
