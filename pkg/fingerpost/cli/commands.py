"""What each command does."""

import argparse
import asyncio
import io
import json
import sys
from collections.abc import Sequence
from typing import Any

from .. import domainconnect
from ..client import Client
from ..core import limits
from ..core.errors import FingerpostError, printable, quoted
from ..core.result import Finding, Result, to_json
from ..core.text import load_object
from .arguments import EXIT, EXIT_BAD_INPUT, RESOLVERS, make_parser
from .text import show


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
            result = await RESOLVERS[args.command][0](client, args.name)
        return result, EXIT[result.status]


def main(argv: Sequence[str] | None = None) -> int:
    args = make_parser().parse_args(argv)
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
