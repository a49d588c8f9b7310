"""Finding a zone's DNS provider (section 3)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...core.errors import require_mapping
from ...core.result import Data, Refusal, info, invalid
from ...net.call import Call
from ...net.reuse import step
from .apex import find_zone, host_of
from .settings import Settings, choose_prefix, read_settings


@dataclass(frozen=True)
class DomainConnect(Data):
    """`domain` is the zone apex and `host` the labels left of it."""

    domain: str
    host: str
    settings: Settings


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


async def provider_of(call: Call, settings: Mapping[str, Any] | None) -> DomainConnect:
    """Discover the provider as a step of a larger call, or only the zone when the caller has the settings."""
    if settings is None:
        return await step(call, resolve)
    document = require_mapping(settings, "The settings")
    zone, _ = await find_zone(call)
    return DomainConnect(zone, host_of(call.name, zone), read_settings(document, zone, call.findings))
