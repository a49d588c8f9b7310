"""Finding the zone that holds a name."""

import asyncio
from asyncio import Task

from ...core import deferred
from ...core.names import is_within
from ...core.result import Refusal, info, unreachable
from ...net.call import Call
from ...net.reply import Answer
from ...net.tasks import Tasks


def host_of(name: str, zone: str) -> str:
    return name.removesuffix(zone).removesuffix(".")


async def find_zone(call: Call, record: Task[Answer] | None = None) -> str:
    """The apex of the zone that holds the call's name.

    Two questions race. A negative answer for `_domainconnect.<name>` names the zone even where the name
    is a CNAME; the SOA settles it where that answer is positive, or fails. `record` is the first of them,
    if the caller has asked it already.
    """
    name = call.name
    async with Tasks() as tasks:
        record = record or tasks.start(call.dns(f"_domainconnect.{name}", "TXT"))
        by_soa = tasks.start(_zone_by_soa(call))
        await asyncio.wait((record, by_soa), return_when="FIRST_COMPLETED")
        if by_soa.done() and by_soa.exception():
            await asyncio.wait((record,))
        answer = record.result() if record.done() and not record.exception() else Answer()
        zone = answer.zone
        if zone is None or (zone and not is_within(name, zone)):
            zone, answer = await by_soa
    if "." not in zone or (zone != name and deferred.suffixes.is_public_suffix(zone)):
        call.expire_by(answer.expires_at)
        raise Refusal("absent", info("no_zone", f"{name} is not in any domain's zone. Is it registered?"))
    return zone


async def ask_past_broken_alias(call: Call, name: str, rtype: str, only: str | None = None) -> Answer:
    """A CNAME into a broken zone fails every question but the one for itself. The answer is then that CNAME alone."""
    try:
        return await call.dns(name, rtype, only=only)
    except Refusal as refusal:
        if rtype != "CNAME" and "dns_servfail" in refusal.codes:
            alias = await call.dns(name, "CNAME", only=only)
            if alias.records:
                return alias._replace(records=(), aliases=alias.records)
        raise


async def _zone_by_soa(call: Call) -> tuple[str, Answer]:
    name = call.name
    answer = await ask_past_broken_alias(call, name, "SOA")
    exists = not answer.no_such_name
    while True:
        # A SOA reached through a CNAME is someone else's, and a CNAME is never an apex.
        if answer.records and not answer.aliases:
            return name, answer
        if answer.zone is not None:
            return answer.zone, answer
        name = name.partition(".")[2]
        if "." not in name:
            if not exists:
                return name, answer
            raise unreachable("zone_unknown", f"No answer had a SOA record, so the zone of {call.name} is unknown.")
        answer = await ask_past_broken_alias(call, name, "SOA")
        exists = exists or not answer.no_such_name
