import { createClient } from "fingerpost";
import { mockFetch } from "fingerpost/testing";
import { expect, test } from "vitest";
import { ask } from "./ask.js";

test.each([true, false])("a real answer, with worker: %s", async (worker) => {
  expect(await ask(createClient, process.env.PROVIDER, { worker })).toBe(process.env.EXPECTED);
});

test("a made-up answer, with a signal and with bytes", async () => {
  const fp = createClient({ fetch: await mockFetch({ records: [{ name: "a.example", data: "hello" }] }) });
  const { records } = await fp.lookup("a.example", "TXT", { signal: new AbortController().signal });
  expect(records).toStrictEqual(["hello"]);
  const { buffer } = new TextEncoder().encode("@ 60 A 192.0.2.1");
  expect(await fp.readZoneFile(buffer, { domain: "a.example" })).toHaveLength(1);
});
