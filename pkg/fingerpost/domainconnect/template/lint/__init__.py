"""What the specification and DNS providers reject in a template, found before they see it."""

from collections.abc import Iterator, Mapping
from typing import Any

from ....core.errors import FingerpostError
from ....core.result import Finding, error, unique
from ..reading import Template, TemplateInput, parse_record, parse_template, read_document
from . import fields, profiles, records, trial, whole


def lint_template(template: TemplateInput, *, provider: str | None = None) -> tuple[Finding, ...]:
    """Everything wrong with a template. A template that cannot be read gives findings, not an error.

    `provider` adds the rules of "cloudflare.com", or of the public repository, "domainconnect.org".
    """
    profile = profiles.named(provider)
    document: Mapping[str, Any] = {}
    try:
        document = template.to_json() if isinstance(template, Template) else read_document(template)
        parsed = parse_template(document)
    except FingerpostError as problem:
        refusal = error("dc_template_invalid", problem.message)
        return unique([*_unreadable_records(document, problem), refusal, *fields.check(document)])
    each = (finding for record in parsed.records for finding in records.check(parsed, record))
    findings = [*whole.check(parsed), *each, *trial.check(parsed), *fields.check(document)]
    return unique([*findings, *(profile(parsed) if profile else ())])


def _unreadable_records(document: Mapping[str, Any], first: FingerpostError) -> Iterator[Finding]:
    if not first.message.startswith("Record "):
        return
    for number, entry in enumerate(document["records"], 1):
        try:
            parse_record(entry, number)
        except FingerpostError as problem:
            yield error("dc_template_invalid", problem.message)
