"""A page with `<fingerpost-connect>`, under a strict Content-Security-Policy."""

import json

from sandbox.messages import Incoming, Reply, json_reply
from sandbox.samples import PARAMS, SIGN_URL, TEMPLATE
from sandbox.world import PROVIDERS

from .browsers import ROOT, app

POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; connect-src 'self' https:; img-src data:"

_PAGE = f"""<!doctype html><html lang="en"><meta charset="utf-8"><title>App</title><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<script type="module" src="/setup.js"></script><main><h1>App</h1>
<fingerpost-connect template="/template.json" params='{json.dumps(PARAMS)}' signer="/sign" key="_dck1" redirect-uri="/back">
</fingerpost-connect></main>"""

_SETUP = f"""import {{ createClient }} from "/lib/fingerpost.js";
import "/lib/fingerpost-connect.js";
globalThis.element = document.querySelector("fingerpost-connect");
element.client = createClient({{ providers: {json.dumps(PROVIDERS[:1])}, timeoutMs: 15000 }});
globalThis.events = [];
for (const type of ["fingerpost-step", "fingerpost-verified"])
  document.addEventListener(type, ({{ detail }}) => events.push([type, detail.step, detail.domain]));
"""


def site(world, template=TEMPLATE):
    def script(text):
        return Reply(200, text.encode(), {"Content-Type": "text/javascript"})

    routes = {
        "/": lambda _: Reply(200, _PAGE.encode(), {"Content-Type": "text/html", "Content-Security-Policy": POLICY}),
        "/setup.js": lambda _: script(_SETUP),
        "/axe.js": lambda _: script((ROOT / "web/node_modules/axe-core/axe.min.js").read_text()),
        "/template.json": lambda _: json_reply(template),
        "/sign": lambda request: world.handle(Incoming("POST", SIGN_URL, body=request.body)),
    }
    return lambda request: routes.get(request.path, app)(request)
