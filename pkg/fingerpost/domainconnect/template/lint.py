"""What the specification and DNS providers reject in a template, found before they see it."""

from collections.abc import Iterator
from dataclasses import replace

from ...core.errors import FingerpostError
from ...core.result import Finding, error, info, unique, warning
from ..mail import spf
from .consistency import contradictions
from .reading import Template, TemplateInput, TemplateRecord, parse_record, parse_template, read_document
from .render import Wanted, render
from .variables import RESERVED, VARIABLE

_ZONE = "example.com"

# Stand-ins for variables, tried in turn until a record renders, so that its fixed parts get checked.
_STAND_INS = ("{}", "1", "192.0.2.1", "2001:db8::1", "https://example.net/", "2.1", "0.2.1")


def lint_template(template: TemplateInput) -> tuple[Finding, ...]:
    """Everything wrong with a template. A template that cannot be read gives findings, not an error."""
    try:
        parsed = parse_template(template)
    except FingerpostError as problem:
        return unique([*_unreadable_records(template, problem), error("dc_template_invalid", problem.message)])
    return unique([*_whole(parsed), *(f for r in parsed.records for f in _record(parsed, r)), *_rendered(parsed)])


def _unreadable_records(template: TemplateInput, first: FingerpostError) -> Iterator[Finding]:
    if not first.message.startswith("Record "):
        return
    for number, entry in enumerate(read_document(template)["records"], 1):
        try:
            parse_record(entry, number)
        except FingerpostError as problem:
            yield error("dc_template_invalid", problem.message)


def _whole(template: Template) -> Iterator[Finding]:
    if template.variables and not (template.sync_pub_key_domain or template.warn_phishing or template.sync_block):
        message = "The template has variables, so a forged link could choose their values."
        yield error("dc_phishing_risk", message, 'Add "syncPubKeyDomain" and sign, or "warnPhishing": true.')
    for name in template.variables:
        if name in RESERVED:
            message = f"The variable {name} has the name of a parameter of the apply URL."
            yield error("dc_reserved_variable", message, f"Rename it, for example to %{name}Value%.")
    if not template.records:
        yield warning("dc_no_records", "The template has no records.")


def _record(template: Template, record: TemplateRecord) -> Iterator[Finding]:
    host = record.fields.get("host", record.fields.get("name", ""))
    if record.type in ("CNAME", "NS") and host in ("", "@") and not template.host_required:
        message = f"{record.label} stands at the root, which only works on a sub-domain."
        yield error("dc_root_needs_host", message, '"hostRequired": true')
    if record.type == "TXT" and spf.is_spf(record.fields["data"]):
        rules = " ".join(spf.effective(record.fields["data"]).values())
        fix = f'{{"type": "SPFM", "host": "{host or "@"}", "spfRules": "{rules}"}}'
        yield error("dc_spf_in_txt", f"{record.label} is an SPF record, which cannot merge with others.", fix)
    if VARIABLE.fullmatch(host) and record.variables[:1] == [host[1:-1]]:
        message = f"{record.label} takes its whole host from a variable, so it can overwrite any name."
        yield warning("dc_variable_host", message, "Use the host parameter, or give the host a fixed part.")
    if host.endswith(("%domain%", "%fqdn%")):
        yield warning(
            "dc_doubled_host", f"{record.label} has a relative host, so the domain appears twice.", host + "."
        )


def _rendered(template: Template) -> Iterator[Finding]:
    wanted: list[Wanted] = []
    for record in template.records:
        problem = None
        for params in _stand_ins(record):
            try:
                rendering = render(
                    replace(template, records=(record,), variables=tuple(params)), _ZONE, "sub", params, None
                )
            except FingerpostError as failure:
                problem = problem or failure
                continue
            wanted += rendering.wanted
            yield from (f for f in rendering.findings if f.severity != "info" and not record.variables)
            break
        else:
            # With variables, the fault may be the stand-in's. Only "@" is wrong whatever they hold.
            if problem and (not record.variables or "@" in problem.message):
                yield error("dc_template_invalid", problem.message)

    within: set[str] = set()
    for group in template.groups or [None]:
        within.update(contradictions([w for w in wanted if w.source.group_id in (None, group)], _ZONE))
    yield from (error("dc_records_conflict", message) for message in sorted(within))
    for message in contradictions(wanted, _ZONE):
        if message not in within:
            yield info("dc_groups_conflict", f"{message} Their groups cannot be applied together.")


def _stand_ins(record: TemplateRecord) -> Iterator[dict[str, str]]:
    numeric = ("ttl", "priority", "weight", "port", "keyTag", "algorithm", "digestType")
    fixed = {name: "1" for key in numeric for name in VARIABLE.findall(record.fields.get(key, ""))}
    fixed |= dict.fromkeys(VARIABLE.findall(record.fields.get("protocol", "")), "tcp")
    # Different variables in hosts stand for different names.
    hosts = VARIABLE.findall(record.fields.get("host", "") + record.fields.get("name", ""))
    fixed |= {name: f"v{name.encode().hex()[:40]}" for name in hosts}
    for stand_in in _STAND_INS if record.variables else _STAND_INS[:1]:
        yield {name: stand_in.format(f"v{name.encode().hex()[:40]}") for name in record.variables} | fixed
