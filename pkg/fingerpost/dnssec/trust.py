"""How far a chain of trust holds, or where it breaks."""

import math
from typing import Any, Literal, NamedTuple

from dns.name import Name

from ..core.result import Finding, Link, Proof
from .records import shown


class Trust(NamedTuple):
    """A chain that holds. With a `doubt` it ends in proof that the rest is not signed."""

    chain: tuple[Link, ...] = ()
    doubt: str | None = None
    records: tuple[Any, ...] = ()  # a zone's keys, or its DS records
    kept_until: float = math.inf  # by the TTLs of the keys and delegations

    def then(self, *links: Link) -> "Trust":
        return self._replace(chain=tuple(dict.fromkeys((*self.chain, *links))), records=())

    def insecure(self, zone: Name, name: Name, rtype: str, doubt: str) -> "Trust":
        return self.then(Link(shown(zone), shown(name), rtype, "insecure"))._replace(doubt=doubt)

    @property
    def valid_until(self) -> float:
        return self.proof.valid_until

    @property
    def proof(self) -> Proof:
        return Proof("insecure" if self.doubt else "secure", self.doubt, self.chain)


class Broken(Exception):
    """A link that does not hold (bogus), or that could not be checked (indeterminate)."""

    def __init__(
        self,
        link: Link,
        cause: str,
        *,
        above: Trust = Trust(),  # noqa: B008  # a tuple
        untimely: Literal["early", "late"] | None = None,
        findings: tuple[Finding, ...] = (),
    ) -> None:
        super().__init__(cause)
        self.link, self.untimely, self.findings = link, untimely, findings
        zone = "the root zone" if link.zone == "." else f"the zone {link.zone}"
        reason = f"In {zone}, the {link.type} records at {link.name} {cause}."
        self.proof = Proof(link.state, reason, (*above.chain, link))


class OverLimit(Broken):
    """More work than one answer may take. Nothing else is tried after it."""
