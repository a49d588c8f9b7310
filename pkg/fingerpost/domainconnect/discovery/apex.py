"""Finding the zone that holds a name."""

from ...core.names import is_within
from ...core.result import Refusal, info, unreachable
from ...net.call import Call
from ...net.reply import Answer
from ...net.tasks import Tasks


def host_of(name: str, zone: str) -> str:
    return name.removesuffix(zone).removesuffix(".")


async def find_zone(call: Call) -> tuple[str, Answer | None]:
    """The apex of the zone that holds the call's name, and its `_domainconnect` answer if already known.

    A negative answer names the zone by itself. A positive one may come from a wildcard, so the SOA
    is asked for at the same time.
    """
    name = call.name
    async with Tasks() as tasks:
        asking = tasks.start(call.dns(f"_domainconnect.{name}", "TXT"))
        soa = tasks.start(call.dns(name, "SOA"))
        answer = await asking
        zone = answer.zone
        if zone is None or (zone and not is_within(name, zone)):
            zone = await _zone_by_soa(call, await soa)
    if "." not in zone:
        call.expire_by(answer.expires_at)
        raise Refusal("absent", info("no_zone", f"{name} is not in any domain's zone. Is it registered?"))
    return zone, answer if zone == name else None


async def _zone_by_soa(call: Call, answer: Answer) -> str:
    name, exists = call.name, not answer.no_such_name
    while True:
        # A SOA reached through a CNAME is someone else's, and a CNAME is never an apex.
        if answer.records and not answer.aliases:
            return name
        if answer.zone is not None:
            return answer.zone
        name = name.partition(".")[2]
        if "." not in name:
            if not exists:
                return name
            raise unreachable("zone_unknown", f"No answer had a SOA record, so the zone of {call.name} is unknown.")
        answer = await call.dns(name, "SOA")
        exists = exists or not answer.no_such_name
