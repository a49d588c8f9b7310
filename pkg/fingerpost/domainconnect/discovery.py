"""Finding a name's zone, and the zone's DNS provider (section 3)."""

from dataclasses import dataclass

from ..core.names import is_within
from ..core.result import Data, Refusal, info, invalid, unreachable
from ..net.call import Call
from ..net.reply import Answer
from ..net.tasks import Tasks
from .settings import Settings, choose_prefix, read_settings


@dataclass(frozen=True)
class DomainConnect(Data):
    """`domain` is the zone apex and `host` the labels left of it."""

    domain: str
    host: str
    settings: Settings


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


async def resolve(call: Call) -> DomainConnect:
    zone, answer = await find_zone(call)
    if answer is None:
        answer = await call.dns(f"_domainconnect.{zone}", "TXT")
    call.rely_on(answer)
    url = f"{choose_prefix(answer.texts, zone, call.findings)}/v2/{zone}/settings"
    try:
        document = await call.get_object(url)
    except Refusal as refusal:
        if refusal.status == "absent":
            raise invalid(
                "dc_zone_not_hosted",
                f"{url} answered 404: that provider does not hold {zone}. The record may be left from a move.",
                f"Delete _domainconnect.{zone}, or set it to what the current DNS provider gives.",
            ) from None
        if "cors_blocked" in refusal.codes:
            call.findings.append(
                info(
                    "dc_settings_need_proxy",
                    f"The record of {zone} is in order. Only its DNS provider can let pages read the settings.",
                    f"In an app, fetch {url} on your server and pass the JSON as the settings option, "
                    "or pass a proxy as the fetch option.",
                )
            )
        raise
    return DomainConnect(zone, host_of(call.name, zone), read_settings(document, zone, call.findings))
