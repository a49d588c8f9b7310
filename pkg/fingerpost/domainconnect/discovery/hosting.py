"""Who hosts a zone, told by its name servers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ...core.result import Data, Finding, Refusal, info, softened, warning
from ...net.call import INCOMPLETE_SECONDS, Call
from . import tables
from .apex import find_zone, host_of


@dataclass(frozen=True)
class DnsHost(Data):
    """A company that runs DNS, and its control panel. Null means unknown.

    `apex_host` is what to type as the host for the domain itself. `apex_alias` is false where the domain
    itself cannot point at a name. `unconfirmed` lists the fields that rest on weak sources.
    """

    name: str
    control_panel: str | None = None
    apex_host: str | None = None
    host_form: Literal["relative", "full"] | None = None
    apex_alias: Literal["ALIAS", "ANAME", "flattened CNAME", False] | None = None
    parking: bool = False
    unconfirmed: tuple[str, ...] = ()


@dataclass(frozen=True)
class Hosting(Data):
    """`domain` is the zone apex and `host` the labels left of it. `provider` is null unless it is certain."""

    domain: str
    host: str
    name_servers: tuple[str, ...]
    provider: DnsHost | None

    @property
    def has_proxy(self) -> bool:
        return self.provider is not None and self.provider.name == "Cloudflare"


async def identify(call: Call) -> Hosting:
    return await hosting_of(call, await find_zone(call))


async def name_servers(call: Call, zone: str) -> tuple[str, ...]:
    answer = await call.dns(zone, "NS")
    call.expire_by(answer.expires_at)
    call.dnssec = answer.dnssec
    return tuple(sorted(text.removesuffix(".") for text in answer.texts))


async def hosting_of(call: Call, zone: str) -> Hosting:
    servers = await name_servers(call, zone)
    names = candidates(servers, zone, call.findings)
    if len(names) > 1:
        names = await _narrowed(call, zone, names)
    if len(names) > 1:
        message = f"{', '.join(sorted(names))} share the name servers of {zone}; its DNS is at one of them."
        call.findings.append(info("dc_host_ambiguous", message))
    provider = _described(next(iter(names)), zone) if len(names) == 1 else None
    if provider and provider.parking:
        message = f"{zone} is parked or for sale at {provider.name}, where its records cannot be edited."
        fix = "At the company where the domain is registered, set the name servers back to that company's own."
        call.findings.append(warning("dc_parked", message, fix))
    return Hosting(zone, host_of(call.name, zone), servers, provider)


def candidates(servers: Sequence[str], zone: str, findings: list[Finding]) -> set[str]:
    """The hosts that use all of those name servers that are known."""
    known = [names for names in map(tables.hosts_using, servers) if names]
    common = set.intersection(*known) if known else set()
    if known and not common:
        message = f"The name servers of {zone} belong to different companies: {', '.join(servers[:8])}."
        fix = "Make each change at all of them, or keep only one company's name servers at the registrar."
        findings.append(warning("dc_mixed_name_servers", message, fix))
    return common


async def _narrowed(call: Call, zone: str, names: set[str]) -> set[str]:
    """Of hosts that share name servers, the one whose Domain Connect record the zone has."""
    try:
        texts = (await call.part(share=0.5).dns(f"_domainconnect.{zone}", "TXT")).texts
    except Refusal as refusal:
        call.findings += map(softened, refusal.findings)
        call.expire_by(call.now() + INCOMPLETE_SECONDS)
        texts = ()
    named = {entry.get("host") for entry in map(tables.known_provider, texts) if entry}
    return {name for name in names if name in named} or {n for n in names if not tables.hosts()[n].get("reseller")}


def _described(name: str, zone: str) -> DnsHost:
    facts = tables.hosts()[name]
    panel = facts.get("controlPanel")
    return DnsHost(
        name,
        panel and panel.replace("{domain}", zone),
        facts.get("apexHost"),
        facts.get("hostForm"),
        facts.get("apexAlias"),
        facts.get("parking", False),
        tuple(facts.get("unconfirmed", ())),
    )


def is_proxied(hosting: Hosting, addresses: Sequence[str]) -> bool:
    """Whether a name's addresses are Cloudflare's proxy, and not records of the zone.

    At another host they are ordinary records that point at one of Cloudflare's customers. Name servers with
    the owner's own names hide the host, but the proxy always answers with both families.
    """
    if not addresses or not tables.are_cloudflares(addresses):
        return False
    if hosting.provider:
        return hosting.has_proxy
    return not hosting.name_servers or len({":" in address for address in addresses}) == 2
