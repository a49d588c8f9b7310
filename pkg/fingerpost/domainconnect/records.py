"""Zone records in the shape of Domain Connect's compliance suite, and when two are the same."""

from collections.abc import Hashable
from ipaddress import IPv6Address
from typing import Any, NotRequired, TypedDict

from ..core.errors import FingerpostError, quoted, require_text
from ..core.names import ascii_name, checked_host, is_within, split_typed
from ..core.text import whole_number
from ..net.rdata import canonical

APEX = "@"
DEFAULT_TTL = 3600
REDIRECTS = ("REDIR301", "REDIR302")
REGISTRY = ("NS1", "NS2")
NAME_TYPES = frozenset(("CNAME", "NS", "MX", "SRV", "APEXCNAME", *REGISTRY))  # `data` is a host name
PSEUDO_TYPES = ("APEXCNAME", *REDIRECTS, *REGISTRY)  # instructions to the provider, not DNS records
ADDRESS_TYPES = ("A", "AAAA", "APEXCNAME", *REDIRECTS)  # every way of saying where a name's web traffic goes


class ZoneRecord(TypedDict):
    """`name` is relative to the zone, "@" at its apex. For SRV it leaves out the service and protocol."""

    type: str
    name: str
    data: str
    ttl: NotRequired[int]
    priority: NotRequired[int]
    weight: NotRequired[int]
    port: NotRequired[int]
    service: NotRequired[str]
    protocol: NotRequired[str]
    _dc: NotRequired[dict[str, Any]]


def read_place(domain: object, host: object) -> tuple[str, str]:
    """The zone and the host that a template is applied to, as DNS names. No host is ""."""
    zone = checked_host(split_typed(domain).host, any_dns_name=True)
    if host in (None, "", APEX):
        return zone, ""
    text = require_text(host, "The host").strip()
    try:
        if text.endswith("."):
            raise ValueError("it must be relative to the domain, with no final dot")
        return zone, relative(ascii_name(f"{text}.{zone}"), zone)
    except ValueError as problem:
        raise FingerpostError("invalid_data", f"The host {quoted(text)} is unusable: {problem}.") from None


def relative(name: str, zone: str) -> str:
    return APEX if name == zone else name.removesuffix("." + zone)


def absolute(name: str, zone: str) -> str:
    return zone if name in (APEX, "") else name[:-1] if name.endswith(".") else f"{name}.{zone}"


def owner(record: ZoneRecord, zone: str) -> str:
    """The full DNS name that the record stands at."""
    name = absolute(record["name"], zone)
    if record["type"] == "SRV" and record.get("service") and record.get("protocol"):
        return f"_{record['service'].lstrip('_')}._{record['protocol'].lstrip('_')}.{name}".lower()
    return name


def ancestors(name: str, zone: str) -> list[str]:
    """The name and those above it, up to but not including the apex."""
    names = []
    while name != zone and is_within(name, zone):
        names.append(name)
        name = name.partition(".")[2]
    return names


def identity(record: ZoneRecord, zone: str) -> Hashable:
    """Equal for two spellings of one record. The TTL is no part of it."""
    rtype = record["type"]
    data = value_text(record, zone)
    try:
        if rtype == "AAAA":
            data = f"{int(IPv6Address(data)):x}"
        elif rtype not in ("A", "TXT", *NAME_TYPES, *REDIRECTS):
            data = canonical(rtype, data)
    except ValueError:
        pass
    return rtype, owner(record, zone), data


def value_text(record: ZoneRecord, zone: str) -> str:
    """All of the record's data, as `lookup` would give it."""
    rtype, data = record["type"], record["data"]
    if rtype not in NAME_TYPES:
        return data
    target = (zone if data == APEX else data.lower().removesuffix(".")) + "."
    numbers = {"MX": ("priority",), "SRV": ("priority", "weight", "port")}.get(rtype, ())
    return " ".join([*(str(whole_number(record.get(key), 65535) or 0) for key in numbers), target])


def from_dns(name: str, rtype: str, ttl: int, data: str, zone: str) -> ZoneRecord:
    """A record in `lookup`'s form as a zone record."""
    record = ZoneRecord(type=rtype, name=relative(name, zone), data=data, ttl=ttl)
    *numbers, target = data.split(" ")
    if rtype in NAME_TYPES:
        record["data"] = target.removesuffix(".") or "."
    if rtype == "MX":
        record["priority"] = int(numbers[0])
    if rtype == "SRV":
        record["priority"], record["weight"], record["port"] = map(int, numbers)
        service, protocol, rest = [*record["name"].split(".", 2), "", ""][:3]
        if service.startswith("_") and protocol.startswith("_"):
            record["service"], record["protocol"], record["name"] = service, protocol[1:], rest or APEX
    return record


def describe(record: ZoneRecord, zone: str) -> str:
    return f"{record['type']} at {owner(record, zone)}"
