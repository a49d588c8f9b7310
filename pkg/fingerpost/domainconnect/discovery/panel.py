"""A record as a DNS host's control panel wants it typed, and the words for typing it."""

from dataclasses import dataclass

from ...core.result import Data
from ..records import APEX, absolute
from . import tables
from .hosting import DnsHost, Hosting


@dataclass(frozen=True)
class Entry(Data):
    """The three fields of a control panel. An empty `host` is to be left empty."""

    type: str
    host: str
    value: str


def lacks_apex_alias(provider: DnsHost | None) -> bool:
    return provider is not None and provider.apex_alias is False


def entry_for(hosting: Hosting, rtype: str, host: str, value: str) -> Entry:
    """`host` is relative to the zone."""
    provider = hosting.provider or DnsHost("")
    if rtype == "APEXCNAME":
        alias = tables.hosts().get(provider.name, {}).get("aliasType") or provider.apex_alias or "ALIAS"
        rtype = alias if host == APEX else "CNAME"
    if provider.host_form == "full":
        host = absolute(host, hosting.domain)
    elif host == APEX and provider.apex_host is not None:
        host = provider.apex_host
    return Entry(rtype, host, value)


def where(hosting: Hosting) -> str:
    if hosting.provider and hosting.provider.parking:
        return "Once the domain is no longer parked"
    return f"At {hosting.provider.name}" if hosting.provider else "At your DNS host"


def described(entry: Entry) -> str:
    """It ends with the value, so that nothing has to be cut off after copying."""
    host = f"the host {entry.host}" if entry.host else "the host left empty"
    return f"the type {entry.type}, {host} and the value {entry.value}"
