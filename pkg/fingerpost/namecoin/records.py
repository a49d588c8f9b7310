"""From an expanded domain object to DNS records, with their data as in a zone file."""

from collections.abc import Iterator, Sequence

from ..core.result import Json, Record
from ..core.txt import quote_txt
from .source import TTL


def own_records(name: str, domain: Json, *, apex: bool) -> list[Record]:
    """The records at the object's own name."""
    return [Record(name, rtype, TTL, data) for rtype, data in dict.fromkeys(_own(domain, apex))]


def _own(domain: Json, apex: bool) -> Iterator[tuple[str, str]]:
    if "email" in domain:
        if apex:
            yield "SOA", soa_data(domain["email"])
        yield "RP", f"{_mailbox(domain['email'])} ."
    yield from (("NS", server + ".") for server in domain.get("ns", ()))
    yield from (("DS", " ".join(map(str, row))) for row in domain.get("ds", ()))
    if "alias" in domain:
        yield "CNAME", domain["alias"] + "."
    if "translate" in domain:
        yield "DNAME", domain["translate"] + "."
    yield from (("A", address) for address in domain.get("ip", ()))
    yield from (("AAAA", address) for address in domain.get("ip6", ()))
    for service, protocol, priority, _, port, target in domain.get("service", ()):
        if (service, protocol, port) == ("smtp", "tcp", 25):
            yield "MX", f"{priority} {target.rstrip('.')}."
    yield from (("TXT", quote_txt(text)) for text in domain.get("txt", ()))
    if "loc" in domain:
        yield "LOC", domain["loc"]


def service_records(name: str, lineage: Sequence[Json]) -> list[Record]:
    """SRV and TLSA records, two labels below the last object of `lineage`.

    The objects above it add the TLS rules that they enforce on sub-domains, which it cannot revoke.
    """
    *above, domain = lineage
    records = [
        Record(f"_{service}._{protocol}.{name}", "SRV", TTL, f"{priority} {weight} {port} {target.rstrip('.')}.")
        for service, protocol, priority, weight, port, target in domain.get("service", ())
    ]
    for each in () if "ns" in domain else (*above, domain):
        records += (
            Record(f"_{port}._{protocol}.{name}", "TLSA", TTL, f"3 0 {kind} {data}")
            for protocol, ports in each.get("tls", {}).items()
            for port, rules in ports.items()
            for kind, data, enforced in rules
            if enforced or each is domain
        )
    return [record for record in dict.fromkeys(records) if len(record.name) <= 253]


def soa_data(email: str) -> str:
    """A name has no server and no serial number, so the SOA has fixed values beside the mailbox."""
    return f"localhost. {_mailbox(email)} 1 {TTL} {TTL} 7200 {TTL}"


def _mailbox(email: str) -> str:
    local, _, domain = email.rpartition("@")
    escaped = "".join(c if c.isalnum() or c in "-_+" else "\\." if c == "." else f"\\{ord(c):03d}" for c in local)
    return f"{escaped}.{domain}."
