"""The command's arguments, help and exit codes."""

import argparse
from collections.abc import Awaitable, Callable
from typing import Any

from ..client import Client
from ..core.result import Result

EXIT = {"found": 0, "absent": 1, "invalid": 3, "denied": 4, "unreachable": 5}
EXIT_BAD_INPUT = 2

RESOLVERS: dict[str, tuple[Callable[[Client, str], Awaitable[Result[Any]]], str]] = {
    "ddisa": (Client.resolve_ddisa, "the identity provider of an address or a domain"),
    "dat": (Client.resolve_dat, "the key behind a Dat name"),
    "spp": (Client.resolve_spp, "a publisher's identity"),
    "domain-connect": (Client.resolve_domain_connect, "a name's zone and DNS provider"),
    "namecoin": (Client.resolve_namecoin, "the records of a .bit name"),
}


def make_parser() -> argparse.ArgumentParser:
    output = argparse.ArgumentParser(add_help=False)
    output.add_argument("--json", action="store_true", help="print JSON, as JavaScript gets it")
    network = argparse.ArgumentParser(add_help=False, parents=[output])
    network.add_argument("--provider", action="append", metavar="URL", help="a DoH JSON URL; may be repeated")
    network.add_argument("--timeout", type=float, default=5, metavar="SECONDS")
    network.add_argument("--namecoin", metavar="SOURCE", help="Namecoin Core's REST URL, or a JSON file of values")

    codes = ", ".join(f"{code} {name}" for name, code in sorted({**EXIT, "bad input": 2}.items(), key=lambda e: e[1]))
    parser = argparse.ArgumentParser(
        prog="fingerpost", description="What a domain publishes about itself.", epilog=f"Exit codes: {codes}."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    helps = {"inspect": "every protocol, with advice for the owner"} | {k: v[1] for k, v in RESOLVERS.items()}
    for name, text in (helps | {"lookup": "DNS records of one type"}).items():
        command = commands.add_parser(name, parents=[network], help=text, description=text)
        command.add_argument("name")
        if name == "lookup":
            command.add_argument("type", nargs="?", default="A")
        if name == "spp":
            command.add_argument("--registry", action="store_true", help="resolve a registry, not a publisher")

    template = commands.add_parser("template", help="lint or preview a Domain Connect template")
    actions = template.add_subparsers(dest="action", required=True)
    actions.add_parser("lint", parents=[output], help="what providers would reject").add_argument("file")
    preview = actions.add_parser("preview", parents=[network], help="what it would change")
    preview.add_argument("file")
    preview.add_argument("name", help="where to apply it; with --zone, the zone's apex")
    preview.add_argument("--param", action="append", default=[], metavar="NAME=VALUE")
    preview.add_argument("--group", action="append")
    preview.add_argument("--zone", metavar="FILE", help="a BIND zone file to use in place of live DNS")
    preview.add_argument("--host", default="", help="the sub-domain to apply it to")
    return parser
