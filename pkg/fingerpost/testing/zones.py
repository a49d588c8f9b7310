"""Made-up DNS data, and what a recursive resolver would answer from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..core.names import is_within

NEGATIVE_TTL = 300


class Row(NamedTuple):
    """`data` is the strings of a TXT record, or zone-file text for any other type."""

    name: str
    type: str
    ttl: int
    data: str | tuple[bytes, ...]


@dataclass
class Resolution:
    status: int
    answer: list[Row] = field(default_factory=list)
    authority: list[Row] = field(default_factory=list)
    validated: bool = False


class Zones:
    def __init__(self) -> None:
        self.rows: dict[str, list[Row]] = {}
        self.security: dict[str, str] = {}  # by apex: "unsigned", "signed" or "bogus"

    def zone(self, apex: str, security: str = "unsigned") -> None:
        self.security[apex] = security
        self.remove(apex, "SOA")
        self.add(apex, "SOA", f"ns1.dns.example. hostmaster.dns.example. 1 7200 900 1209600 {NEGATIVE_TTL}")

    def add(self, name: str, rtype: str, data: str | Sequence[str], ttl: int = 3600) -> None:
        """A TXT text is cut into strings of 255 bytes, unless it is given as its strings."""
        if not isinstance(data, str):
            value: str | tuple[bytes, ...] = tuple(string.encode() for string in data)
        elif rtype == "TXT":
            value = tuple(data.encode()[at : at + 255] for at in range(0, len(data.encode()) or 1, 255))
        else:
            value = data
        self.rows.setdefault(name, []).append(Row(name, rtype, ttl, value))

    def remove(self, name: str, rtype: str | None = None) -> None:
        kept = [row for row in self.rows.pop(name, []) if rtype not in (None, row.type)]
        if kept:
            self.rows[name] = kept

    def apex_of(self, name: str) -> str:
        """The nearest zone; a top-level domain always exists."""
        while "." in name and name not in self.security:
            name = name.partition(".")[2]
        return name

    def resolve(self, name: str, rtype: str, unchecked: bool = False) -> Resolution:
        result = Resolution(0, validated=not unchecked)
        for _ in range(40):
            apex = self.apex_of(name)
            security = self.security.get(apex)
            if security == "bogus" and not unchecked:
                return Resolution(2)
            result.validated &= security == "signed"
            rows = self._at(name, apex)
            alias = next((row for row in rows or () if row.type == "CNAME" != rtype), None)
            found = [alias] if alias else [row for row in rows or () if row.type == rtype]
            result.answer += found
            if alias:
                name = str(alias.data).removesuffix(".")
                continue
            if not found:
                result.status = 3 if rows is None else 0
                data = f"ns1.dns.example. hostmaster.dns.example. 1 7200 900 1209600 {NEGATIVE_TTL}"
                result.authority = [Row(apex, "SOA", 3600, data)]
            break
        return result

    def _at(self, name: str, apex: str) -> list[Row] | None:
        """None if the name does not exist, not even through a wildcard."""
        encloser = name
        while encloser != apex and not self._exists(encloser):
            encloser = encloser.partition(".")[2]
        if encloser == name:
            return self.rows.get(name, [])
        star = self.rows.get("*." + encloser)
        return star and [row._replace(name=name) for row in star]

    def _exists(self, name: str) -> bool:
        return name in self.rows or any(is_within(other, name) for other in list(self.rows))
