import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from fingerpost.cli import main
from sandbox.samples import TEMPLATE
from sandbox.world import PROVIDERS
from tests.support.helpers import record, template

pytestmark = pytest.mark.usefixtures("services", "proxied")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line):
        provider = [] if "lint" in line else ["--provider", PROVIDERS[0]]
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(main, line.split() + provider).result(), "".join(capsys.readouterr())

    return call


@pytest.mark.parametrize(
    ("line", "code", "text"),
    [
        ("ddisa ann@acme.example", 0, "idp: https://id.acme.example"),
        ("dat blog.example", 0, "source: well-known"),
        ("spp acme.example", 0, "trust: dnssec+https"),
        ("spp acme.example --registry", 0, "spp-registry"),
        ("domain-connect www.bakery.example", 0, "providerName: Sample DNS"),
        ("namecoin sample.bit --namecoin https://namecoin.example", 0, "A 192.0.2.7"),
        ("lookup bakery.example MX", 0, "10 mx.mail.example."),
        ("inspect acme.example", 0, "dat acme.example: found (DNSSEC)"),
        ("ddisa example.com", 1, "absent"),
        ("inspect example.com", 1, "absent"),
        ("ddisa ann@", 2, "no domain"),
        ("inspect mistakes.example", 3, "fix: _ddisa.mistakes.example."),
        ("ddisa closed.example", 4, "denied"),
        ("ddisa broken.example", 5, "SERVFAIL"),
        ("template lint missing.json", 2, "cannot be read"),
    ],
)
def test_text_json_and_exit_codes(line, code, text, cli):
    status, printed = cli(line)
    assert status == code and text in printed
    status, printed = cli(line + " --json")
    assert status == code and json.JSONDecoder().raw_decode(printed)[0]


def test_templates_from_files(cli, tmp_path):
    (tmp_path / "good.json").write_text(json.dumps(TEMPLATE), encoding="utf-16")
    (tmp_path / "bad.json").write_text(json.dumps(template(record("CNAME", "@", "a.example"))))
    (tmp_path / "zone").write_text("www 60 A 192.0.2.1\n")
    assert cli("template lint good.json") == (0, "No findings.\n")
    assert cli("template lint bad.json")[0] == 3
    preview = "template preview good.json bakery.example --param ip=192.0.2.2 --param site=s"
    assert "- www A 192.0.2.44" in cli(preview)[1]
    assert "- www A 192.0.2.1 ttl=60" in cli(preview + " --zone zone")[1]


def test_text_from_dns_cannot_drive_the_terminal(cli, world):
    world.dns.add("example.com", "TXT", "a\x1b[2J\nfake line")
    assert "a\\x1b[2J\\nfake line" in cli("lookup example.com TXT")[1]
