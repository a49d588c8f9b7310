"""Rendering the template with stand-ins for its variables, so that the fixed parts get checked.

What comes of it is told in the template's own words: no stand-in may show in a message.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from ....core.errors import FingerpostError, quoted
from ....core.result import Finding, error, info
from ..consistency import contradictions
from ..reading import Template, TemplateRecord
from ..render import Wanted, render
from ..variables import VARIABLE

_HOST, _ZONE = "x-host-x", "x-zone-x.invalid"

# Tried in turn until a record renders. The first is a label that is the variable's alone.
_STAND_INS = ("{}", "1", "192.0.2.1", "2001:db8::1", "https://example.net/", "2.1", "0.2.1", '0 issue "{}"', "issue")
_NUMERIC = ("ttl", "priority", "weight", "port", "keyTag", "algorithm", "digestType")
_REFUSAL = r"(?s)Record \d+ \(.*?\), (\w+): .* is unusable: (.*)"
# Faults of the text around a variable, whatever that holds.
_WHATEVER_THE_VALUE = ("@ only", "it has the character", "it has a space", "it has an empty label", "a variable in")


def check(template: Template) -> Iterator[Finding]:
    labels = {name: f"x-{number}-x" for number, name in enumerate(template.variables)}
    words = {f"{_HOST}.{_ZONE}": "fqdn", _ZONE: "domain", _HOST: "host"} | {v: name for name, v in labels.items()}

    def own_words(text: str) -> str:
        found = r"(?:x-host-x\.)?x-zone-x\.invalid|x-(?:host|\d+)-x"
        return re.sub(found, lambda each: f"%{words[each[0]]}%" if each[0] in words else each[0], text)

    wanted: list[Wanted] = []
    findings = [finding for record in template.records for finding in _try(template, record, labels, wanted)]
    for finding in [*findings, *_conflicts(template, wanted)]:
        yield replace(finding, message=own_words(finding.message), fix=finding.fix and own_words(finding.fix))


def _try(template: Template, record: TemplateRecord, labels: dict[str, str], wanted: list[Wanted]) -> list[Finding]:
    failures = []
    for params in _stand_ins(record, labels):
        try:
            rendering = render(
                replace(template, records=(record,), variables=tuple(params)), _ZONE, _HOST, params, None
            )
        except FingerpostError as failure:
            failures.append(failure.message)
            continue
        wanted += rendering.wanted
        return [
            finding
            for finding in rendering.findings
            if finding.severity != "info" and not any(value in finding.message for value in params.values())
        ]
    faults = (_own_fault(record, message, first=not at) for at, message in enumerate(failures))
    return [error("dc_template_invalid", fault) for fault in faults if fault][:1]


def _own_fault(record: TemplateRecord, message: str, *, first: bool) -> str | None:
    """The refusal, unless a stand-in may be to blame for it."""
    refusal = re.fullmatch(_REFUSAL, message)
    if refusal is None:
        return None if record.variables else message
    key, cause = refusal.groups()
    text = record.fields[key]
    if set(VARIABLE.findall(text)) & set(record.variables) and not (first and cause.startswith(_WHATEVER_THE_VALUE)):
        return None
    return f"{record.label}, {key}: {quoted(text)} is unusable: {cause}"


def _stand_ins(record: TemplateRecord, labels: dict[str, str]) -> Iterator[dict[str, str]]:
    def names(*keys: str) -> list[str]:
        return [name for key in keys for name in VARIABLE.findall(record.fields.get(key, "")) if name in labels]

    fixed = dict.fromkeys(names(*_NUMERIC), "1") | dict.fromkeys(names("protocol"), "tcp")
    fixed |= {name: labels[name] for name in names("host", "name") if name not in fixed}
    for stand_in in _STAND_INS if record.variables else _STAND_INS[:1]:
        yield {name: stand_in.format(labels[name]) for name in record.variables} | fixed


def _conflicts(template: Template, wanted: list[Wanted]) -> Iterator[Finding]:
    def at_host(message: str) -> str:
        return message.replace(f".{_HOST}.{_ZONE}", "").replace(f"{_HOST}.{_ZONE}", "@")

    within: set[str] = set()
    for group in template.groups or [None]:
        within.update(contradictions([w for w in wanted if w.source.group_id in (None, group)], _ZONE))
    yield from (error("dc_records_conflict", at_host(message)) for message in sorted(within))
    for message in contradictions(wanted, _ZONE):
        if message not in within:
            yield info("dc_groups_conflict", f"{at_host(message)} Their groups cannot be applied together.")
