"""Results as lines for a terminal. The caller escapes control characters."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from ..core.result import Finding, Result
from ..core.txt import BuiltRecord
from ..doctor.inspection import Inspection
from ..domainconnect import Plan, Preview, Verification


def show(outcome: Any) -> Iterator[str]:
    if isinstance(outcome, Inspection):
        for result in filter(None, (*outcome.results, outcome.dns_host)):
            yield from show(result)
    elif isinstance(outcome, Result):
        yield f"{outcome.protocol} {outcome.name}: {outcome.status}{' (DNSSEC)' * outcome.dnssec}"
        if outcome.proof:
            yield f"  proof: {outcome.proof.state}. {outcome.proof.reason or ''}".rstrip()
        yield from _value(outcome.value) if outcome.value else ()
        yield from _findings(outcome.findings)
    elif isinstance(outcome, Plan):
        for sign, records in (("-", outcome.remove), ("+", outcome.add)):
            for record in records:
                more = "".join(
                    f" {key}={value}" for key, value in record.items() if key not in ("type", "name", "data")
                )
                yield f"{sign} {record['name']} {record['type']} {record['data']}{more}"
        yield from () if outcome.add or outcome.remove else ["Nothing changes."]
        yield from _findings(outcome.findings)
    elif outcome and isinstance(outcome[0], BuiltRecord):
        yield from (record.zone_line for record in outcome)
    else:
        yield from _findings(outcome) if outcome else ["No findings."]


def _value(value: Any) -> Iterator[str]:
    if isinstance(value, Preview):
        for sign, changes in (("-", value.remove), ("+", value.add), ("=", value.keep)):
            yield from (f"  {sign} {c.host} {c.type} {c.value}  ({c.reason})" for c in changes)
    elif isinstance(value, Verification):
        yield "  verified" if value.verified else "  not verified"
        for c in value.checks:
            yield f"  {c.state}: {c.host} {c.type} {c.value}" + (f"  ({c.cause})" if c.cause else "")
    elif hasattr(value, "records"):
        yield from (f"  {r.name} {r.ttl} {r.type} {r.data}" for r in value.records)
    else:
        fields = value.to_json()
        for key, item in (fields | fields.get("settings", {}) | (fields.get("provider") or {})).items():
            if key == "provider":
                yield f"  provider: {item['name'] if item else 'not recognised'}"
            elif key == "apexHost" and item == "":
                yield "  apexHost: leave it empty"
            elif key not in ("document", "settings", "name") and item not in (None, "", [], {}):
                yield f"  {key}: {item if isinstance(item, str) else json.dumps(item)}"


def _findings(findings: Iterable[Finding]) -> Iterator[str]:
    for finding in findings:
        yield f"  {finding.severity} {finding.code}: {finding.message}"
        yield from (f"    fix: {line}" for line in (finding.fix or "").splitlines())
