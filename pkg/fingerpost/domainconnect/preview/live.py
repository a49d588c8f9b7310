"""The records of a live zone that a template could touch, as far as DoH can show them."""

from collections.abc import Iterable

from ...core.names import is_within
from ...core.result import Record, warning
from ...net.rdata import is_known_type
from ...net.tasks import together
from ..records import ADDRESS_TYPES, REGISTRY, ZoneRecord, ancestors, from_dns
from ..template.render import Rendering, Wanted
from ..verify.survey import Survey

_USUAL_TYPES = ("A", "AAAA", "MX", "TXT", "CAA", "HTTPS")


def _questions(wanted: Wanted, zone: str) -> set[tuple[str, str]]:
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


async def read_live(survey: Survey, rendering: Rendering) -> list[ZoneRecord]:
    zone = rendering.zone
    asked = sorted({question for wanted in rendering.wanted for question in _questions(wanted, zone)})
    owners = {wanted.owner for wanted in rendering.wanted}
    sets: dict[tuple[str, str], tuple[Record, ...]] = {}
    for task in [survey.ask(*question) for question in asked]:
        answer = await task
        records = answer.aliases[:1] or tuple(r for r in answer.records if r.data not in answer.unreadable)
        if records and (records[0].type == "NS" or records[0].name in owners):
            sets[records[0].name, records[0].type] = records

    # What lies at or below a delegation is in another zone.
    cuts = [name for name, rtype in sets if rtype == "NS" and name != zone]
    sets = {
        (name, rtype): records
        for (name, rtype), records in sets.items()
        if not any(is_within(name, cut) and (name, rtype) != (cut, "NS") for cut in cuts)
    }
    doubted = [key for key in sets if key[1] != "NS"]
    for (name, rtype), borrowed in zip(
        doubted, await together(survey.is_wildcards(*key) for key in doubted), strict=True
    ):
        if borrowed:
            del sets[name, rtype]
            message = (
                f"The {rtype} answer for {name} is taken to come from a wildcard. "
                "If the name has such a record of its own, the conflict rules apply to that too."
            )
            survey.call.findings.append(warning("dc_wildcard_answer", message))
    return [from_dns(r.name, r.type, r.ttl, r.data, zone) for records in sets.values() for r in records]
