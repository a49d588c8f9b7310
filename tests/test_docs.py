"""The manual's examples run and print what they say, and its lists match the code."""

import json
import re
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest

from fingerpost import Client
from fingerpost.bridge.surface import FUNCTIONS
from fingerpost.core.result import camel_case
from sandbox.messages import Incoming, Reply
from sandbox.samples import TEMPLATE
from sandbox.services import service_key
from sandbox.static import with_relay
from tests.support.browsers import APP, ROOT, app, html

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCE = "\n".join(path.read_text() for path in (ROOT / "pkg").rglob("*.py"))


def examples(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text()))
    ]


def promised(code):
    return re.findall(r"(?:console\.log|print)\(.*\);? +(?://|#) (.*)", code)


@pytest.fixture
def consent(world, services):
    """The default providers are the sandbox's, and a user confirms every page that they are sent to."""
    world.hosts |= {"cloudflare-dns.com": world.resolvers[0], "dns.google": world.resolvers[1]}
    return lambda url: world.handle(Incoming("POST", url, body=b"choice=confirm")).headers["Location"]


@pytest.mark.parametrize("code", examples("js"))
def test_javascript(code, page, world, server, consent):
    code = code.replace("127.0.0.1:8000", f"127.0.0.1:{server.server_port}")
    world.hosts["127.0.0.1"] = with_relay(app, world.handle)
    own = {
        "/": lambda _: html(
            '<script type="importmap">{"imports": {"fingerpost": "/lib/fingerpost.js", "fingerpost/testing": "/lib/fingerpost-testing.js"}}</script>'
        ),
        "/example.js": lambda _: Reply(200, code.encode(), {"Content-Type": "text/javascript"}),
        "/proxy": lambda request: world.handle(Incoming("GET", request.query["url"])),
        "/consent": lambda request: Reply(200, consent(request.query["url"]).encode()),
    }
    world.hosts["app.example"] = lambda request: own.get(request.path, app)(request)
    page.goto(APP)
    printed = page.evaluate("""async () => {
      const lines = [];
      console.log = (...words) => lines.push(words.join(" "));
      globalThis.goTo = (url) => (globalThis.returnUrl = fetch(`/consent?${new URLSearchParams({ url })}`).then((r) => r.text()));
      await import("/example.js");
      return lines;
    }""")
    assert printed and printed == (promised(code) or printed)


@pytest.mark.parametrize("code", examples("python"))
def test_python(code, consent, proxied, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, data in zip(
        ("private.pem", "public.pem", "template.json"), (*service_key(), json.dumps(TEMPLATE).encode()), strict=True
    ):
        (tmp_path / name).write_bytes(data)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(exec, code, {"send_user_to": consent}).result()
    assert capsys.readouterr().out.splitlines() == promised(code) != []


def test_every_code_and_call_is_documented_and_every_documented_code_exists():
    documented = set(re.findall(r"(?m)^\| `(\w+)` \|", (ROOT / "docs/findings.md").read_text()))
    made = set(
        re.findall(r'\b(?:info|warning|error|invalid|unreachable|Finding|refuse|_warn)\(\s*"([a-z_]+)",', SOURCE)
    )
    made |= set(re.findall(r'"((?:dc|dns|nmc|spp|spf|dat|ddisa|ttl)_[a-z_]+)"', SOURCE))
    assert made - documented == set()
    assert {code for code in documented if f'"{code}"' not in SOURCE} == set()
    names = {camel_case(name) for name in (*dir(Client), *FUNCTIONS) if name[0] != "_"}
    names |= set(re.findall(r'FingerpostError\(\s*"(\w+)"', SOURCE))
    assert names - set(re.findall(r"`(\w+)", (ROOT / "docs/api.md").read_text())) == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_named_tests_exist(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([\w-]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        headings = re.findall(r"(?m)^#+ (.*)", file.read_text()) if anchor else ()
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
        ], anchor
    for path, name in re.findall(r"`(?:tests/)?([\w/]+\.py)::(\w+)`", page.read_text()):
        assert f"def {name}(" in (ROOT / "tests" / path).read_text(), name


def test_what_is_cut_from_the_example_is_still_there():
    excerpts = re.findall(r"(?s)```\w+ (\S+)\n(.*?)```", (ROOT / "docs/connect.md").read_text())
    assert len(excerpts) >= 3
    for file, code in excerpts:
        source = (ROOT / "web/examples/app" / file).read_text()
        assert any(textwrap.indent(code, " " * depth) in source for depth in range(8)), file
