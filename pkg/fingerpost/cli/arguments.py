"""The command's arguments, help and exit codes."""

import argparse
from collections.abc import Awaitable, Callable
from typing import Any

from ..client import Client
from ..core.result import Result

VERSION = "0.1.0"

EXIT = {"found": 0, "absent": 1, "invalid": 3, "denied": 4, "unreachable": 5}
EXIT_BAD_INPUT = 2

RESOLVERS: dict[str, tuple[Callable[[Client, str], Awaitable[Result[Any]]], str]] = {
    "ddisa": (Client.resolve_ddisa, "the identity provider of an address or a domain"),
    "dat": (Client.resolve_dat, "the key behind a Dat name"),
    "spp": (Client.resolve_spp, "a publisher's identity"),
    "domain-connect": (Client.resolve_domain_connect, "a name's zone and DNS provider"),
    "host": (Client.identify_dns_host, "who hosts a domain's DNS, and how its control panel wants records"),
    "namecoin": (Client.resolve_namecoin, "the records of a .bit name"),
}

Parser = argparse.ArgumentParser


def make_parser() -> Parser:
    output = Parser(add_help=False)
    output.add_argument("--json", action="store_true", help="print JSON, as JavaScript gets it")
    network = Parser(add_help=False, parents=[output])
    network.add_argument("--provider", action="append", metavar="URL", help="a DoH JSON URL; may be repeated")
    network.add_argument("--timeout", type=float, default=5, metavar="SECONDS", help="for one call; 5 by default")
    network.add_argument("--namecoin", metavar="SOURCE", help="Namecoin Core's REST URL, or a JSON file of values")
    network.add_argument("--namecoin-rules", choices=("text", "ifa"), default="text", help="which text .bit is read by")
    network.add_argument("--validate", action="store_true", help="check DNSSEC here, from the root's keys")
    network.add_argument(
        "--anchor", action="append", metavar="LINE", help="validate from this DS or DNSKEY line instead"
    )

    codes = ", ".join(f"{code} {name}" for name, code in sorted({**EXIT, "bad input": 2}.items(), key=lambda e: e[1]))
    parser = Parser(
        prog="fingerpost", description="What a domain publishes about itself.", epilog=f"Exit codes: {codes}."
    )
    parser.add_argument("--version", action="version", version=f"fingerpost {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    helps = {"inspect": "every protocol, with advice for the owner"} | {k: v[1] for k, v in RESOLVERS.items()}
    for name, text in (helps | {"lookup": "DNS records of one type"}).items():
        command = commands.add_parser(name, parents=[network], help=text, description=text)
        command.add_argument("name", help="a domain, an address or a URL")
        if name == "lookup":
            command.add_argument("type", nargs="?", default="A", help="a record type; A by default")
        if name == "spp":
            command.add_argument("--registry", action="store_true", help="resolve a registry, not a publisher")
    template = commands.add_parser(
        "template", help="lint, preview or verify a Domain Connect template, or make its key"
    )
    _add_template_actions(template, output, network)
    return parser


def _add_template_actions(template: Parser, output: Parser, network: Parser) -> None:
    actions = template.add_subparsers(dest="action", required=True)

    def action(name: str, parent: Parser, text: str) -> Parser:
        command = actions.add_parser(name, parents=[parent], help=text, description=text)
        command.add_argument("file", help="the template as JSON, or - for standard input")
        return command

    lint = action("lint", output, "what providers would reject")
    lint.add_argument("more", nargs="*", default=[], metavar="file", help="further templates, whose ids must differ")
    lint.add_argument("--profile", metavar="PROVIDER", help="add this provider's own rules, such as cloudflare.com")
    preview = action("preview", network, "what it would change")
    verify = action("verify", network, "whether its records are there, and why not; exits with 1 unless they all are")
    for command in (preview, verify):
        command.add_argument("name", help="where to apply it" + "; with --zone, the zone's apex" * (command is preview))
        command.add_argument("--param", action="append", default=[], metavar="NAME=VALUE", help="a variable's value")
        command.add_argument("--group", action="append", help="only this group of records; may be repeated")
        command.add_argument("--host", default="", help="the sub-domain to apply it to")
        command.add_argument("--issuer", action="append", metavar="NAME", help="a certificate authority's CAA name")
    preview.add_argument("--zone", metavar="FILE", help="a BIND zone file to use in place of live DNS")
    verify.add_argument("--wait", type=float, metavar="SECONDS", help="check again and again for up to this long")

    keygen = action("keygen", output, "make a key pair for signing its URLs, and print the TXT records to publish")
    keygen.add_argument("--key", default="_dck1", help="the key's host below syncPubKeyDomain; _dck1 by default")
    keygen.add_argument("--private", default="private.pem", metavar="FILE", help="a new file; private.pem by default")
    keygen.add_argument("--public", default="public.pem", metavar="FILE", help="a new file; public.pem by default")
