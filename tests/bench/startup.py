"""The first answer: cold, for a returning visitor, in bytes, and in main-thread tasks."""

from statistics import median

from tests.support import wanted as w
from tests.support.helpers import template
from tests.support.setups import customer

from .rig import Figure

STOCK = """async () => {
  const start = performance.now();
  const { loadPyodide } = await import("/pyodide/pyodide.mjs");
  await loadPyodide();
  return performance.now() - start;
}"""

OURS = """async ({ folder = "lib", name = "first" }) => {
  globalThis.longTasks = [];
  new PerformanceObserver((list) => longTasks.push(...list.getEntries())).observe({ type: "longtask" });
  const start = performance.now();
  const { createClient } = await import(`/${folder}/fingerpost.js`);
  const result = await createClient({ providers }).resolveDdisa(`ann@${name}.bench.example`);
  if (result.status !== "found") throw new Error(JSON.stringify(result));
  return performance.now() - start;
}"""

OPENAPE = """async () => {
  const start = performance.now();
  const { resolveDDISA } = await import("/rivals/openape.js");
  if (!(await resolveDDISA("first.bench.example", { dohProvider: providers[0] }))) throw new Error("no answer");
  return performance.now() - start;
}"""


ELEMENT = """async (template) => {
  await import("/lib/fingerpost-connect.js");
  const client = (await import("/lib/fingerpost.js")).createClient({ providers });
  const element = Object.assign(document.createElement("fingerpost-connect"), { client, template });
  document.body.append(element);
  await element.updateComplete;
  element.shadowRoot.querySelector("input").focus();
  element.shadowRoot.querySelector("input").value = "example.com";
  element.shadowRoot.querySelector("form").requestSubmit();
  await new Promise((resolve, reject) => {
    element.addEventListener("fingerpost-verified", resolve);
    setTimeout(() => reject(new Error(element.shadowRoot.textContent)), 60_000);
  });
}"""

_ZONE = """@ NS ns01.domaincontrol.com.
@ A 203.0.113.10
www CNAME edge.service.example.
@ MX 10 mx.service.example.
@ TXT v=spf1 include:spf.service.example ~all
s._domainkey TXT v=DKIM1; k=rsa; p=AAAABBBB"""


def _visit_twice(rig, script, folder="lib", second="first"):
    with rig.page() as page:
        first = page.evaluate(script, {"folder": folder})
        page.wait_for_timeout(200)
        long_tasks = page.evaluate("globalThis.longTasks?.length")
        page.reload()
        page.wait_for_timeout(500)
        return first, page.evaluate(script, {"folder": folder, "name": second}), long_tasks


def _megabytes(sent):
    return sum(size for path, size in sent.items() if path != "/") / 1e6


def _ratio(name, mine, theirs, bar=None):
    return Figure(name, median(mine) / median(theirs), bar, f"{median(mine):.0f} ms / {median(theirs):.0f} ms")


def measure(rig, rounds):
    stock, ours, rival, compressed, uncut = [], [], [], [], []
    for _ in range(rounds):
        with rig.page() as page:
            stock.append(page.evaluate(STOCK))
        ours.append(_visit_twice(rig, OURS))
        rival.append(_visit_twice(rig, OPENAPE))
        with rig.page() as page:
            uncut.append(page.evaluate(OURS, {"folder": "uncut"}))
        with rig.compressed(), rig.page() as page:
            compressed.append(page.evaluate(OURS, {}))

    cold, again, long_tasks = zip(*ours, strict=True)
    rival_cold, rival_again, _ = zip(*rival, strict=True)
    return [
        _ratio("first answer, cold / stock Pyodide start", cold, stock, 0.25),
        _ratio("the same, with Brotli for ours only", compressed, stock),
        _ratio("the same, for the uncut runtime", uncut, stock),
        _ratio("first answer, cold / @openape/core", cold, rival_cold),
        _ratio("returning visitor / @openape/core", again, rival_again, 2),
        Figure("main-thread tasks over 50 ms, start-up", sum(long_tasks), 0, f"in {rounds} starts"),
    ]


def measure_download(rig, rounds):
    visits, sent = {"lib": [], "uncut": []}, {}
    for _ in range(rounds):
        for folder, times in visits.items():
            with rig.compressed(slow=True) as sent[folder]:
                times.append(_visit_twice(rig, OURS, folder, second="second"))
    (first, again, _), (uncut_first, uncut_again, _) = (zip(*times, strict=True) for times in visits.values())

    customer(rig.world.dns, _ZONE)
    verified = {}
    for folder in visits:
        with rig.compressed() as verified[folder], rig.page() as page:
            page.evaluate(ELEMENT.replace("/lib/", f"/{folder}/"), template(w.A, w.WWW, w.MX, w.SPF, w.DKIM))

    def size(name, files, bar):
        return Figure(name, _megabytes(files["lib"]), bar, f"uncut {_megabytes(files['uncut']):.2f}")

    return [
        size("Brotli MB to the first answer", sent, 1.6),
        size("Brotli MB to a verified template, with the element", verified, 2.4),
        Figure("Brotli KB of the entry module", sent["lib"]["/lib/fingerpost.js"] / 1e3, 6),
        _ratio("first answer at 10 Mbit/s and 40 ms / uncut", first, uncut_first, 0.5),
        _ratio("returning visitor with a new name, on that line / uncut", again, uncut_again),
    ]
