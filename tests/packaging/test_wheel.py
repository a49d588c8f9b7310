"""The wheel, installed outside the checkout: by micropip, by PyScript and by pip."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import zipfile
from importlib import metadata

import pytest

from sandbox.messages import Reply, json_reply
from sandbox.static import files
from sandbox.world import PROVIDERS
from tests.support.browsers import APP, DIST, ROOT, app, html
from tests.support.repository import git_url

# Uses the browser's fetch, a lazy dependency of each kind, and WebCrypto.
PROGRAM = f"""
from fingerpost import Client
client = Client(providers={list(PROVIDERS)}, timeout=25)
outcome = " ".join([
    (await client.resolve_ddisa("ann@b\\u00fccher.example")).status,
    (await client.resolve_spp("acme.example")).value.services.https[0].alpn[0],
    (await client.verify_spp_signature("acme.example", {{"a": 1}}, "A" * 86)).findings[0].code,
    (await client.resolve_domain_connect("mistakes.example")).findings[0].code,
])
"""
INDEX = "https://index.example/simple"
EXPECTED = "found h2 bad_signature cors_blocked"


@pytest.fixture(scope="module")
def wheel(built):
    return next(DIST.glob("fingerpost-*.whl"))


@pytest.fixture(scope="module")
def wheels(tmp_path_factory, wheel):
    """Our wheel, and the installed pure dependencies packed as wheels again, in place of a package index."""
    folder = tmp_path_factory.mktemp("wheels")
    shutil.copy(wheel, folder)
    for name in ("base58", "dnspython", "idna", "publicsuffixlist", "rfc8785", "micropip"):
        installed = metadata.distribution(name)
        with zipfile.ZipFile(folder / f"{name}-{installed.version}-py3-none-any.whl", "w") as archive:
            for path in installed.files:
                if ".." not in path.parts and path.suffix != ".pyc" and path.name not in ("INSTALLER", "REQUESTED"):
                    archive.write(path.locate(), str(path))
    return {path.name.partition("-")[0]: path for path in folder.iterdir()}


@pytest.fixture
def stock(world, services, wheels):
    """A stock Pyodide whose lock file has the micropip that we have, and an index for the dependencies."""
    lock = json.loads((ROOT / "web/node_modules/pyodide/pyodide-lock.json").read_text())
    micropip = wheels["micropip"]
    entry = {
        "file_name": f"https://index.example/files/{micropip.name}",
        "sha256": hashlib.sha256(micropip.read_bytes()).hexdigest(),
    }
    lock["packages"] = {"micropip": lock["packages"]["micropip"] | entry}
    world.pages[f"{APP}/pyodide/pyodide-lock.json"] = json_reply(lock)

    def index(request):
        kind, name = request.path.strip("/").split("/")
        if kind == "files":
            return files(micropip.parent, "/files/")(request)
        path = wheels[name]
        link = f'<a href="https://index.example/files/{path.name}#sha256={hashlib.sha256(path.read_bytes()).hexdigest()}">{path.name}</a>'
        return Reply(200, link.encode(), {"Content-Type": "text/html", "Access-Control-Allow-Origin": "*"})

    world.hosts |= {"index.example": index, "app.example": app}
    return f"https://index.example/files/{wheels['fingerpost'].name}"


def test_it_is_pure_and_typed(wheel):
    assert wheel.name.endswith("-py3-none-any.whl") and "fingerpost/py.typed" in zipfile.ZipFile(wheel).namelist()


def test_micropip_in_a_stock_pyodide(stock, page):
    page.goto(APP)
    script = """async (program) => {
      const pyodide = await (await import("/pyodide/pyodide.mjs")).loadPyodide({ packages: ["micropip"] });
      return pyodide.runPythonAsync(program);
    }"""
    assert (
        page.evaluate(
            script, f"import micropip\nawait micropip.install({stock!r}, index_urls={INDEX!r})\n{PROGRAM}\noutcome"
        )
        == EXPECTED
    )


def test_a_packages_entry_of_pyscript(stock, page, world):
    config = json.dumps({"interpreter": "/pyodide/pyodide.mjs", "packages": [stock], "index_urls": [INDEX]})
    world.hosts["app.example"] = lambda r: files(DIST / "site")(r) if r.path.startswith("/pyscript/") else app(r)
    world.pages[f"{APP}/"] = html(
        '<script type="module" src="/pyscript/core.js"></script>'
        f"<script type='py' config='{config}'>{PROGRAM}\nimport js\njs.document.title = outcome</script>"
    )
    page.goto(APP)
    page.wait_for_function("() => document.title !== 'App'", timeout=60_000)
    assert page.title() == EXPECTED


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_with_no_node(source, wheel, tmp_path, services, proxied):
    tools, target, repository = tmp_path / "bin", tmp_path / "site", tmp_path / "repository"
    tools.mkdir()
    (tools / "git").symlink_to(shutil.which("git"))

    # Nothing is fetched: the dependencies and the build back end are those of this environment.
    environment = os.environ | {"PATH": str(tools), "PYTHONPATH": str(target)}
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        target,
    ]
    subprocess.run([*pip, wheel if source == "wheel" else git_url(repository)], env=environment, check=True)
    command = [target / "bin/fingerpost", "spp", "acme.example", "--json", "--provider", PROVIDERS[0]]
    printed = subprocess.check_output(command, env=environment, cwd=tmp_path)
    assert json.loads(printed)["value"]["trust"] == "dnssec+https"
