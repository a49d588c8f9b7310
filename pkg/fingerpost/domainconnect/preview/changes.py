"""What a template would change in a live zone, and what would be wrong afterwards."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ...core.result import Data, Finding, info, warning
from ...net.call import Call
from ...net.tasks import Tasks, together
from ..discovery.apex import find_zone, host_of
from ..mail import receiver, spf
from ..records import ADDRESS_TYPES, ZoneRecord, owner, relative, value_text
from ..template.order import Order
from ..template.render import Rendering
from ..verify import hazards
from ..verify.survey import Survey
from ..verify.verdicts import dead_ends, is_spf, spf_afterwards, spf_rules, tag_kind
from ..zone.edit import Edit
from .draft import Draft, make_draft

Purpose = Literal["site", "mail", "other"]


@dataclass(frozen=True)
class Change(Data):
    """One record and why. `name` is its full name. `disrupts` marks a removal that could stop a site or mail."""

    type: str
    host: str
    value: str
    ttl: int | None
    reason: str
    record: ZoneRecord
    name: str = ""
    purpose: Purpose = "other"
    disrupts: bool = False


@dataclass(frozen=True)
class Preview(Data):
    """Removing `remove` and adding `add` by hand does what the DNS provider would do."""

    domain: str
    host: str
    add: tuple[Change, ...]
    remove: tuple[Change, ...]
    keep: tuple[Change, ...]


async def preview(call: Call, order: Order, issuers: Sequence[str] | None) -> Preview:
    authorities = hazards.read_issuers(issuers)
    zone = await find_zone(call)
    rendering = order.at(zone, host_of(call.name, zone))
    async with Tasks() as tasks:
        return (await look_ahead(Survey.begin(call, zone, tasks), rendering, authorities))[0]


async def look_ahead(survey: Survey, rendering: Rendering, issuers: Sequence[str]) -> tuple[Preview, Draft]:
    """The findings go to the survey's call."""
    dangers = survey.tasks.start(hazards.look(survey, rendering, issuers, applied=False))
    draft = await make_draft(survey, rendering)
    edit = draft.edit(by_hand=False)
    # The count of lookups that needs no DNS gives way to the whole one.
    findings = [
        finding for finding in edit.findings if finding.code not in ("spf_too_many_lookups", "spf_second_record")
    ]
    findings += [*_on_draft(draft, edit), *await on_mail(survey, draft, edit), *await dangers]
    await survey.hosting
    survey.call.findings += findings
    return as_preview(edit, rendering.host), draft


def as_preview(edit: Edit, host: str) -> Preview:
    zone = edit.domain
    rewritten = {owner(record, zone) for record, _ in edit.added if spf.is_spf(record["data"])}

    def change(record: ZoneRecord, reason: str, going: bool = False) -> Change:
        name, purpose = owner(record, zone), _purpose(record, zone)
        lives_on = '"' in record["data"] or (spf.is_spf(record["data"]) and name in rewritten)
        value, disrupts = value_text(record, zone), going and purpose != "other" and not lives_on
        return Change(
            record["type"], relative(name, zone), value, record.get("ttl"), reason, record, name, purpose, disrupts
        )

    untouched = "It does not conflict with the template."
    return Preview(
        zone,
        host,
        tuple(change(record, reason) for record, reason in edit.added),
        tuple(change(edit.records[at], reason, going=True) for at, reason in sorted(edit.removed.items())),
        tuple(change(r, edit.kept.get(at, untouched)) for at, r in enumerate(edit.records) if at not in edit.removed),
    )


def _purpose(record: ZoneRecord, zone: str) -> Purpose:
    name = owner(record, zone)
    if record["type"] == "MX" or spf.is_spf(record["data"]) or {"_dmarc", "_domainkey"} & set(name.split(".")):
        return "mail"
    return "site" if record["type"] in ("CNAME", "NS", *ADDRESS_TYPES) and name[0] != "_" else "other"


def _on_draft(draft: Draft, edit: Edit) -> Iterator[Finding]:
    for name in draft.proxied:
        message = f"{name} is behind Cloudflare's proxy, which hides its record. That record is replaced too."
        yield warning(
            "dc_proxied", message, f"At Cloudflare, switch the proxy off for {name} (DNS only, a grey cloud)."
        )
    added = [record for record, _ in edit.added]
    for each, verdict in zip(draft.rendering.wanted, draft.verdicts, strict=True):
        for note in verdict.notes if not is_spf(each) else ():
            if note.code == "dc_owner_policy" and each.record in added:
                message = f"{each.owner} has the owner's own DMARC policy. A DNS provider would not leave it in force."
                yield warning(note.code, message, f"Keep it, or put it back afterwards: {verdict.seen[0]}")
            else:
                yield note
        if each.record["type"] == "NS" and each.owner != edit.domain:
            message = f"DNS cannot list the names below {each.owner}. Any records there are removed as well."
            yield warning("dc_hidden_names", message)
        elif each.source.type.startswith("REDIR"):
            message = f"The redirect at {each.owner} also gets the DNS provider's own address records."
            yield info("dc_provider_feature", message)


async def on_mail(survey: Survey, draft: Draft, edit: Edit) -> list[Finding]:
    """The mail records as they would be afterwards."""
    texts: dict[str, list[str]] = {}
    for record in edit.plan().zone:
        if record["type"] == "TXT":
            texts.setdefault(owner(record, survey.zone), []).append(record["data"])
    findings: list[Finding] = []
    sole: dict[str, tuple[str, list[str]]] = {}
    for each in draft.rendering.wanted:
        here = texts.get(each.owner, [])
        if kind := tag_kind(each):
            findings += _second(kind.second_record, kind.title, each.owner, list(filter(kind.is_one, here)))
        elif is_spf(each) and (records := receiver.records_in(here)):
            findings += _second("spf_second_record", "SPF", each.owner, records)
            if len(records) == 1:
                sole.setdefault(each.owner, (records[0], []))[1].extend(spf_rules(each))
    policies = await together(survey.spf_policy(name, record) for name, (record, _) in sole.items())
    for policy in policies:
        findings += dead_ends(policy) + spf_afterwards(policy, *sole[policy.name])
    return findings


def _second(code: str, title: str, name: str, texts: Sequence[str]) -> Iterator[Finding]:
    if len(texts) > 1:
        message = f"{name} would have {len(texts)} {title} records, which receivers take as badly as none."
        yield warning(code, message, f"Keep only one {title} record at {name}.")
