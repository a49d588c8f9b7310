"""A long list given at once in Node.js, with a resolver that takes 100 ms: `python -m tests.bench.long_list`."""

import subprocess

from tests.support.browsers import ROOT

PROGRAM = """
import { createClient } from "fingerpost";
const fetch = async (url) => {
  await new Promise((resolve) => setTimeout(resolve, 100));
  const name = new URL(url).searchParams.get("name");
  const Answer = [{ name, type: 16, TTL: 3600, data: "v=ddisa1; idp=https://id.example; mode=open" }];
  return Response.json({ Status: 0, Question: [{ name, type: 16 }], Answer });
};
const fp = createClient({ fetch });
await fp.load();
console.log("| names | found | seconds | resident MB |\\n| --- | --- | --- | --- |");
for (const [round, length] of [3000, 10_000, 10_000, 10_000].entries()) {
  const began = performance.now();
  const statuses = await Promise.all(
    Array.from({ length }, async (_, n) => (await fp.resolveDdisa(`n${round}-${n}.example`)).status),
  );
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  gc();
  const found = statuses.filter((status) => status === "found").length;
  console.log(`| ${length} | ${found} | ${seconds} | ${Math.round(process.memoryUsage.rss() / 1e6)} |`);
}
"""

if __name__ == "__main__":
    subprocess.run(["node", "--expose-gc", "--input-type=module", "-e", PROGRAM], cwd=ROOT, check=True)
