"""Finding a zone's DNS provider (section 3)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...core.errors import quoted, require_mapping
from ...core.result import Data, Finding, Json, Refusal, info, invalid, softened, warning
from ...net.call import INCOMPLETE_SECONDS, Call
from ...net.reply import Answer
from ...net.reuse import step
from ...net.tasks import Tasks
from . import tables
from .apex import find_zone, host_of
from .hosting import name_servers
from .settings import Settings, choose_prefix, read_settings

_DELETE = "Delete _domainconnect.{}, or set it to what the current DNS provider gives."


@dataclass(frozen=True)
class DomainConnect(Data):
    """`domain` is the zone apex and `host` the labels left of it."""

    domain: str
    host: str
    settings: Settings


async def resolve(call: Call) -> DomainConnect:
    async with Tasks() as tasks:
        record = tasks.start(call.dns(f"_domainconnect.{call.name}", "TXT"))
        zone = await find_zone(call, record)
        return await resolve_in(call, zone, await record if zone == call.name else None)


async def resolve_in(call: Call, zone: str, answer: Answer | None = None) -> DomainConnect:
    answer = answer or await call.dns(f"_domainconnect.{zone}", "TXT")
    call.rely_on(answer)
    prefix = choose_prefix(answer.texts, zone, call.findings)
    url, known = f"{prefix}/v2/{zone}/settings", tables.known_provider(prefix)
    try:
        # With the directory to fall back on, a stalled server may not use up the call.
        document, known = await call.part(share=0.5 if known else 1).get_object(url), None
    except Refusal as refusal:
        if not known or refusal.status != "unreachable":
            raise _explained(refusal, url, zone) from None
        document = known["settings"]
        call.findings.append(_from_directory(known, refusal))
        call.expire_by(call.now() + INCOMPLETE_SECONDS)
    settings = read_settings(document, zone, call.findings)
    await _check_name_servers(call, zone, settings, (known or {}).get("host"))
    return DomainConnect(zone, host_of(call.name, zone), settings)


def _explained(refusal: Refusal, url: str, zone: str) -> Refusal:
    if refusal.status == "absent":
        message = f"{url} answered 404: that provider does not hold {zone}. The record may be left from a move."
        return invalid("dc_zone_not_hosted", message, _DELETE.format(zone))
    if "cors_blocked" not in refusal.codes:
        return refusal
    hint = info(
        "dc_settings_need_proxy",
        f"The record of {zone} is in order. Only its DNS provider can let pages read the settings.",
        f"In an app, fetch {url} on your server and pass the JSON as the settings option, "
        "or pass a proxy as the fetch option.",
    )
    return Refusal(refusal.status, *refusal.findings, hint)


def _from_directory(known: Json, refusal: Refusal) -> Finding:
    cause = "a page may not read them" if "cors_blocked" in refusal.codes else refusal.findings[0].message.rstrip(".")
    message = f"The settings of {known['settings']['providerName']} are from the built-in directory ({cause})."
    caveat = " Its pages differ by country, so the owner's account may be at another." if known.get("byCountry") else ""
    return info("dc_settings_from_directory", message + caveat)


async def _check_name_servers(call: Call, zone: str, settings: Settings, host: str | None) -> None:
    """A zone that was copied to a new provider brings the old one's record along.

    The directory cannot know one domain's name servers, so it gives the `host` whose family they must be of.
    """
    stated = {server.strip().lower().removesuffix(".") for server in settings["nameServers"] or ()}
    if not stated and not host:
        return
    try:
        live = await name_servers(call.part(share=0.5), zone)
    except Refusal as refusal:
        call.findings += (softened(f, "The name servers were not compared. ") for f in refusal.findings)
        call.expire_by(call.now() + INCOMPLETE_SECONDS)
        return
    hosts = {name for server in live for name in tables.hosts_using(server)}
    if (hosts and host not in hosts) if host else (live and stated.isdisjoint(live)):
        message = (
            f"{zone} is served by {', '.join(live[:4])}, not by {quoted(settings['providerName'])}. "
            "Changes made there will have no effect."
        )
        call.findings.append(warning("dc_provider_moved", message, _DELETE.format(zone)))


async def provider_of(call: Call, settings: Mapping[str, Any] | None) -> DomainConnect:
    """Discover the provider as a step of a larger call, or only the zone when the caller has the settings."""
    if settings is None:
        return await step(call, resolve)
    document = require_mapping(settings, "The settings")
    zone = await find_zone(call)
    return DomainConnect(zone, host_of(call.name, zone), read_settings(document, zone, call.findings))
