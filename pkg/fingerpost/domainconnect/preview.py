"""What a template would change in a live zone, as far as DoH can show it."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..core.names import is_within
from ..core.result import Data, Record, Refusal, info, warning
from ..net.call import Call
from ..net.rdata import is_known_type
from ..net.tasks import together
from .discovery.apex import find_zone, host_of
from .records import ADDRESS_TYPES, REGISTRY, ZoneRecord, ancestors, from_dns, owner, relative, value_text
from .template.order import Order
from .template.render import Rendering, Wanted
from .zone.apply import edit_for

_USUAL_TYPES = ("A", "AAAA", "MX", "TXT", "CAA", "HTTPS")


@dataclass(frozen=True)
class Change(Data):
    """One record and why. `type`, `host`, `value` and `ttl` are what a DNS control panel asks for."""

    type: str
    host: str
    value: str
    ttl: int | None
    reason: str
    record: ZoneRecord


@dataclass(frozen=True)
class Preview(Data):
    """Removing `remove` and adding `add` by hand does what the DNS provider would do."""

    domain: str
    host: str
    add: tuple[Change, ...]
    remove: tuple[Change, ...]
    keep: tuple[Change, ...]


def questions(wanted: Wanted, zone: str) -> set[tuple[str, str]]:
    """Where a conflict could be. Any answer reveals a CNAME, so that takes no question of its own."""
    rtype = wanted.record["type"]
    if rtype in REGISTRY:
        return set()
    if rtype == "CNAME" or (rtype == "NS" and wanted.owner != zone):
        types: Iterable[str] = _USUAL_TYPES
    elif rtype in ADDRESS_TYPES:
        types = ("A", "AAAA")
    else:
        types = ("TXT" if rtype == "SPFM" else rtype if is_known_type(rtype) else "CNAME",)
    return {(wanted.owner, each) for each in types} | {(name, "NS") for name in ancestors(wanted.owner, zone)}


async def preview(call: Call, order: Order) -> Preview:
    zone = await find_zone(call)
    rendering = order.at(zone, host_of(call.name, zone))
    live = await _read_live(call, rendering)
    edit = edit_for(rendering, [from_dns(r.name, r.type, r.ttl, r.data, zone) for r in live])
    # A resolver's TTLs count down, so they say nothing about the zone's.
    edit.cancel_out(same_ttl=False)
    call.findings += edit.findings
    for each in rendering.wanted:
        if each.record["type"] == "NS" and each.owner != zone:
            message = f"DNS cannot list the names below {each.owner}. Any records there are removed as well."
            call.findings.append(warning("dc_hidden_names", message))
        elif each.source.type.startswith("REDIR"):
            message = f"The redirect at {each.owner} also gets the DNS provider's own address records."
            call.findings.append(info("dc_provider_feature", message))

    def change(record: ZoneRecord, reason: str) -> Change:
        host = relative(owner(record, zone), zone)
        return Change(record["type"], host, value_text(record, zone), record.get("ttl"), reason, record)

    untouched = "It does not conflict with the template."
    return Preview(
        zone,
        rendering.host,
        tuple(change(record, reason) for record, reason in edit.added),
        tuple(change(edit.records[at], reason) for at, reason in sorted(edit.removed.items())),
        tuple(change(r, edit.kept.get(at, untouched)) for at, r in enumerate(edit.records) if at not in edit.removed),
    )


async def _own_records(call: Call, name: str, rtype: str) -> tuple[Record, ...]:
    """The records at the name itself, not those behind its CNAME."""
    try:
        answer = await call.dns(name, rtype)
    except Refusal as refusal:
        # A CNAME to a broken zone fails every question but this one.
        if "dns_servfail" in refusal.codes and (alias := (await call.dns(name, "CNAME")).records):
            return alias
        raise
    return answer.aliases[:1] or tuple(r for r in answer.records if r.data not in answer.unreadable)


async def _read_live(call: Call, rendering: Rendering) -> list[Record]:
    zone = rendering.zone
    asked = sorted({question for wanted in rendering.wanted for question in questions(wanted, zone)})
    owners = {wanted.owner for wanted in rendering.wanted}
    sets: dict[tuple[str, str], tuple[Record, ...]] = {}
    for records in await together(_own_records(call, *question) for question in asked):
        if records and (records[0].type == "NS" or records[0].name in owners):
            sets[records[0].name, records[0].type] = records

    # What lies at or below a delegation is in another zone.
    cuts = [name for name, rtype in sets if rtype == "NS" and name != zone]
    sets = {
        (name, rtype): records
        for (name, rtype), records in sets.items()
        if not any(is_within(name, cut) and (name, rtype) != (cut, "NS") for cut in cuts)
    }
    doubted = [key for key in sets if key[0] != zone and not key[0].startswith("*") and key[1] != "NS"]
    stars = await together(_own_records(call, "*." + name.partition(".")[2], rtype) for name, rtype in doubted)
    for (name, rtype), star in zip(doubted, stars, strict=True):
        if {(r.type, r.data) for r in star} == {(r.type, r.data) for r in sets[name, rtype]}:
            del sets[name, rtype]
            message = (
                f"The {rtype} answer for {name} equals a wildcard's and is taken to come from it. "
                "If the name has such a record of its own, the conflict rules apply to that too."
            )
            call.findings.append(warning("dc_wildcard_answer", message))
    return [record for records in sets.values() for record in records]
