"""What each command does."""

import argparse
import asyncio
import io
import json
import sys
from collections.abc import Sequence
from typing import Any

from .. import domainconnect, platform
from ..client import Client
from ..core.errors import FingerpostError, printable, quoted
from ..core.result import Finding, Result, to_json
from ..core.text import load_object
from ..core.txt import BuiltRecord
from .arguments import EXIT, EXIT_BAD_INPUT, RESOLVERS, make_parser
from .files import create, read
from .linting import lint_files
from .text import show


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


def _keygen(args: argparse.Namespace) -> tuple[BuiltRecord, ...]:
    if args.private == args.public:
        raise FingerpostError("invalid_input", "--private and --public must be different files.")
    private, public = platform.native_crypto.new_key_pair()
    records = domainconnect.public_key_records(read(args.file), public_key=public, key=args.key)
    create({args.private: private, args.public: public})
    print(f"Wrote {printable(args.private)} and {printable(args.public)}. Publish these records:", file=sys.stderr)
    return records


def _preview_file(args: argparse.Namespace) -> domainconnect.Plan:
    if args.issuer:
        raise FingerpostError("invalid_input", "--issuer needs live DNS, so it cannot be used with --zone.")
    return domainconnect.apply_template(
        read(args.file),
        read(args.zone),
        domain=args.name,
        host=args.host,
        params=_params(args.param),
        groups=args.group,
        redirect_records=[],
    )


async def _against_dns(client: Client, args: argparse.Namespace) -> tuple[object, int]:
    template, name = read(args.file), f"{args.host}.{args.name}" if args.host else args.name
    options: dict[str, Any] = {"params": _params(args.param), "groups": args.group, "issuers": args.issuer}
    if args.action == "preview":
        preview = await client.preview_template(template, name, **options)
        return preview, EXIT[preview.status]
    if args.wait is None:
        result = await client.verify_template(template, name, **options)
    else:
        result = await client.wait_for_template(template, name, wait=args.wait, **options)
    return result, EXIT["absent" if result.value and not result.value.verified else result.status]


async def _run(args: argparse.Namespace) -> tuple[object, int]:
    action = getattr(args, "action", None)
    if action == "lint":
        findings = lint_files([args.file, *args.more], args.profile)
        return findings, _errors(findings)
    if action == "keygen":
        return _keygen(args), EXIT["found"]
    if action == "preview" and args.zone:
        plan = _preview_file(args)
        return plan, _errors(plan.findings)

    source = args.namecoin
    if source and "://" not in source:
        source = load_object(read(source), source)
    async with Client(
        providers=args.provider,
        timeout=args.timeout,
        namecoin=source,
        namecoin_rules=args.namecoin_rules,
        validate={"anchors": args.anchor} if args.anchor else args.validate,
    ) as client:
        result: Result[Any]
        if action:
            return await _against_dns(client, args)
        if args.command == "inspect":
            inspection = await client.inspect(args.name)
            return inspection, _overall(inspection.results)
        if args.command == "lookup":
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
