"""The pytest plugin of `make profile`: runs the API's tests on a watched build, and writes down the functions that ran.

Chromium runs every case. Firefox and Node.js differ only in how Python starts and calls out, so they run one of each
file. Tests that need ../shared, Knot or Unbound are left out, so that the profile follows from the repository alone.
"""

import hashlib
import json
import textwrap

import pytest

from .browsers import ROOT
from .helpers import has_shared_case

PROFILE = ROOT / "web/build/interpreter/profile.json"
_IN_A_PAGE = ("test_client.py", "test_element.py", "test_flows.py", "test_persistence.py")
_LISTEN = """{
  const ran = [];
  globalThis.profile = new BroadcastChannel("profile");
  profile.onmessage = ({ data }) => ran.push(data) === 1 && setTimeout(() => reportFunctions(ran.splice(0)));
}"""
_ran = set()


def _wanted(item, seen):
    given = item.callspec.params if hasattr(item, "callspec") else {}
    runtime = given.get("api")
    if has_shared_case(item) or item.path.parent.name == "realdns":
        return False
    if runtime in ("firefox", "node"):
        return seen.setdefault((item.path, runtime), item) is item
    return runtime == "chromium" or (item.path.name in _IN_A_PAGE and "context" in item.fixturenames)


def pytest_collection_modifyitems(items):
    seen = {}
    items[:] = [item for item in items if _wanted(item, seen)]


@pytest.fixture(autouse=True)
def _collect(request):
    api = request.getfixturevalue("api") if "api" in request.fixturenames else None
    if "context" in request.fixturenames:
        context = request.getfixturevalue("context")
        context.expose_function("reportFunctions", lambda indexes: _ran.update(indexes))
        context.add_init_script(_LISTEN)
    yield
    if api:
        api.open()  # closing a client is part of the profile
        _ran.update(api.runtime.command("ran"))


def pytest_sessionfinish(session, exitstatus):
    if exitstatus != pytest.ExitCode.OK:
        return
    assert _ran, "no function was reported; this plugin is for `make profile`"
    module = hashlib.sha256((ROOT / "web/node_modules/pyodide/pyodide.asm.wasm").read_bytes()).hexdigest()
    lines = textwrap.wrap(" ".join(map(str, sorted(_ran))), 110)
    PROFILE.write_text(json.dumps({"module": module, "functions": lines}, indent=2) + "\n")
