"""Input far past each limit, and input made to slow a pattern down. Run as a process, under caps.

The cap on processor time is no benchmark: linear work needs a small part of it, and quadratic work hours.
"""

import resource

from fingerpost import Client, FingerpostError, Response, in_spp_scope
from fingerpost.domainconnect import apply_template, parse_template, read_zone_file
from tests.support import parsers
from tests.support.helpers import held, record, run, template

resource.setrlimit(resource.RLIMIT_DATA, (600 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (150, 150))


def too_much(function, *args, **options):
    try:
        function(*args, **options)
    except FingerpostError as problem:
        assert "limit" in problem.message, problem.message
    else:
        raise AssertionError(f"{function.__name__} took it")


async def huge_reply(request):
    return Response(200, b" " * 2**26)


async def endless_names(name):
    return {"import": [f"{name}/{n}" for n in range(1000)]}


PLACE = {"domain": "example.com"}
too_much(parsers.names.parse_name, "ü." * 10**7)
too_much(parse_template, "[" * 10**6)
too_much(parse_template, " " * 10**8)
too_much(parse_template, template(*[record("A", "@", "192.0.2.1")] * 10**6))
too_much(apply_template, template(), [held("A", "@", "192.0.2.1")] * 10**7, **PLACE)
too_much(apply_template, template(record("TXT", "@", "%v%" * 20_000)), [], params={"v": "x" * 60_000}, **PLACE)
too_much(read_zone_file, "a A 192.0.2.1\n" * 2 * 10**6, **PLACE)
too_much(read_zone_file, "a A 192.0.2.1\n" + " A 192.0.2.1\n" * 2 * 10**6, **PLACE)
assert "limit" in run(Client(fetch=huge_reply).lookup("example.com", "A")).findings[0].message
assert "limit" in run(Client(namecoin=endless_names).resolve_namecoin("x.bit")).findings[0].message

assert not in_spp_scope("https://a.example/" + "a" * 10_000, domain="a.example", scopes=["/" + "*a" * 2000 + "b"])
for name in parsers.PARSERS:
    sound = parsers.seed(name)
    for filler in (b" ", b"\\", b'"', b"%a", b"a.", b"= ", b"9", b'"a" ', b"; a=b"):
        for at in (0, len(sound) // 2, len(sound) - 3):
            print(name, filler, at, flush=True)
            parsers.feed(name, sound[:at] + filler * (200_000 // len(filler)) + sound[at:])
