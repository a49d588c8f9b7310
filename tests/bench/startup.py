"""The first answer: cold, for a returning visitor, in bytes, and in main-thread tasks."""

from statistics import median

from .rig import Figure

STOCK = """async () => {
  const start = performance.now();
  const { loadPyodide } = await import("/pyodide/pyodide.mjs");
  await loadPyodide();
  return performance.now() - start;
}"""

OURS = """async () => {
  globalThis.longTasks = [];
  new PerformanceObserver((list) => longTasks.push(...list.getEntries())).observe({ type: "longtask" });
  const start = performance.now();
  const { createClient } = await import("/lib/fingerpost.js");
  const result = await createClient({ providers }).resolveDdisa("ann@first.bench.example");
  if (result.status !== "found") throw new Error(JSON.stringify(result));
  return performance.now() - start;
}"""

OPENAPE = """async () => {
  const start = performance.now();
  const { resolveDDISA } = await import("/rivals/openape.js");
  if (!(await resolveDDISA("first.bench.example", { dohProvider: providers[0] }))) throw new Error("no answer");
  return performance.now() - start;
}"""


def _visit_twice(rig, script):
    with rig.page() as page:
        first = page.evaluate(script)
        page.wait_for_timeout(200)
        long_tasks = page.evaluate("globalThis.longTasks?.length")
        page.reload()
        page.wait_for_timeout(500)
        return first, page.evaluate(script), long_tasks


def measure(rig, rounds):
    stock, ours, rival, compressed = [], [], [], []
    for _ in range(rounds):
        with rig.page() as page:
            stock.append(page.evaluate(STOCK))
        ours.append(_visit_twice(rig, OURS))
        rival.append(_visit_twice(rig, OPENAPE))
        rig.brotli, rig.bytes_sent = True, {}
        with rig.page() as page:
            compressed.append(page.evaluate(OURS))
        rig.brotli, sent = False, dict(rig.bytes_sent)

    def ratio(name, mine, theirs, bar=None):
        return Figure(name, median(mine) / median(theirs), bar, f"{median(mine):.0f} ms / {median(theirs):.0f} ms")

    cold, again, long_tasks = zip(*ours, strict=True)
    rival_cold, rival_again, _ = zip(*rival, strict=True)
    return [
        ratio("first answer, cold / stock Pyodide start", cold, stock, 0.40),
        ratio("the same, with Brotli for ours only", compressed, stock),
        ratio("first answer, cold / @openape/core", cold, rival_cold),
        Figure("Brotli MB to the first answer", sum(n for path, n in sent.items() if path != "/") / 1e6, 4.4),
        Figure("Brotli KB of the entry module", sent["/lib/fingerpost.js"] / 1e3, 6),
        ratio("returning visitor / @openape/core", again, rival_again, 2),
        Figure("main-thread tasks over 50 ms, start-up", sum(long_tasks), 0, f"in {rounds} starts"),
    ]
