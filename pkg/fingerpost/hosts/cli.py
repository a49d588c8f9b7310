"""The `fingerpost` command."""

import argparse
import asyncio
import io
import json
import sys
from collections.abc import Awaitable, Callable, Sequence
from typing import Any

from .. import domainconnect
from ..client import Client
from ..core import limits
from ..core.errors import FingerpostError, printable, quoted
from ..core.result import Finding, Result, to_json
from ..core.text import load_object
from .cli_text import show

EXIT = {"found": 0, "absent": 1, "invalid": 3, "denied": 4, "unreachable": 5}
EXIT_BAD_INPUT = 2

_RESOLVERS: dict[str, tuple[Callable[[Client, str], Awaitable[Result[Any]]], str]] = {
    "ddisa": (Client.resolve_ddisa, "the identity provider of an address or a domain"),
    "dat": (Client.resolve_dat, "the key behind a Dat name"),
    "spp": (Client.resolve_spp, "a publisher's identity"),
    "domain-connect": (Client.resolve_domain_connect, "a name's zone and DNS provider"),
    "namecoin": (Client.resolve_namecoin, "the records of a .bit name"),
}


def _parser() -> argparse.ArgumentParser:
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
    helps = {"inspect": "every protocol, with advice for the owner"} | {k: v[1] for k, v in _RESOLVERS.items()}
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


def _read(path: str) -> bytes:
    """One byte more than any limit allows is enough for that limit to be reported."""
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            return file.read(limits.ZONE_FILE_BYTES + 1)
    except OSError as problem:
        raise FingerpostError("invalid_input", f"{printable(path)} cannot be read: {problem.strerror}.") from None


def _params(pairs: Sequence[str]) -> dict[str, str]:
    if bad := [pair for pair in pairs if "=" not in pair]:
        raise FingerpostError("invalid_input", f"--param {quoted(bad[0])} must be NAME=VALUE.")
    return dict(pair.split("=", 1) for pair in pairs)


def _errors(findings: Sequence[Finding]) -> int:
    return EXIT["invalid"] * any(finding.severity == "error" for finding in findings)


def _overall(results: Sequence[Result[Any]]) -> int:
    """A fault in any protocol outweighs a success in another."""
    faults = _errors([f for result in results if result.status != "unreachable" for f in result.findings])
    statuses = {result.status for result in results}
    return faults or next(EXIT[s] for s in ("invalid", "unreachable", "found", "denied", "absent") if s in statuses)


async def _run(args: argparse.Namespace) -> tuple[object, int]:
    if args.command == "template" and args.action == "lint":
        findings = domainconnect.lint_template(_read(args.file))
        return findings, _errors(findings)
    if args.command == "template" and args.zone:
        plan = domainconnect.apply_template(
            _read(args.file),
            _read(args.zone),
            domain=args.name,
            host=args.host,
            params=_params(args.param),
            groups=args.group,
            redirect_records=[],
        )
        return plan, _errors(plan.findings)

    source = args.namecoin
    if source and "://" not in source:
        source = load_object(_read(source), source)
    async with Client(providers=args.provider, timeout=args.timeout, namecoin=source) as client:
        result: Result[Any]
        if args.command == "inspect":
            inspection = await client.inspect(args.name)
            return inspection, _overall(inspection.results)
        if args.command == "template":
            name = f"{args.host}.{args.name}" if args.host else args.name
            result = await client.preview_template(
                _read(args.file), name, params=_params(args.param), groups=args.group
            )
        elif args.command == "lookup":
            result = await client.lookup(args.name, args.type)
        elif args.command == "spp" and args.registry:
            result = await client.resolve_spp_registry(args.name)
        else:
            result = await _RESOLVERS[args.command][0](client, args.name)
        return result, EXIT[result.status]


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        outcome, code = asyncio.run(_run(args))
    except FingerpostError as problem:
        if args.json:
            print(json.dumps({"error": {"code": problem.code, "message": problem.message}}))
        print(f"fingerpost: {problem.message}", file=sys.stderr)
        return EXIT_BAD_INPUT
    except KeyboardInterrupt:
        return 130
    print(json.dumps(to_json(outcome), indent=2) if args.json else "\n".join(map(printable, show(outcome))))
    return code
