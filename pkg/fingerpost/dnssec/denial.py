"""What a zone's authenticated NSEC or NSEC3 records prove about a name (RFC 4035, 5155 and 9824). Pure.

Both kinds answer the same two questions: which types a name has, and whether a gap holds it. The
proofs are written once, over those.
"""

import hashlib
from base64 import b32hexdecode
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import dns.name
import dns.rdatatype
from dns.name import Name
from dns.rdatatype import CNAME, DNAME, DS, NS, SOA

from ..core import limits
from .records import shown

_NXNAME = 128
_OPT_OUT = 1
_SHA1 = 1
_LONGEST_PROOF = 3  # in NSEC3 records, so no proof needs more ways of hashing

Types = frozenset[int]


class Denial(NamedTuple):
    """`doubt` says why the name is outside what the zone signs; the answer is then insecure."""

    no_such_name: bool = False
    doubt: str | None = None
    delegation: bool = False  # the name is handed to a zone without a DS record


class Unproven(Exception):
    """The records do not show it. The text says what they lack."""


class Gap(NamedTuple):
    encloser: Name  # the nearest name above that exists
    opt_out: bool


def _types(record: Any) -> Types:
    return frozenset(
        window * 256 + at * 8 + bit
        for window, bitmap in record.windows
        for at, byte in enumerate(bitmap)
        for bit in range(8)
        if byte & (0x80 >> bit)
    )


def _between(start: Any, value: Any, end: Any) -> bool:
    """The last record of a zone leads round to its first."""
    return bool(start < value < end if start < end else value > start or value < end)


def _is_cut(types: Types) -> bool:
    return NS in types and SOA not in types


class _Plain:
    def __init__(self, zone: Name, records: Sequence[tuple[Name, Any]]) -> None:
        self._records = [(owner, record) for owner, record in records if record.next.is_subdomain(zone)]

    def types_at(self, name: Name) -> Types | None:
        """A name that only has names below it has no NSEC record; it shows as a gap that ends below it."""
        if found := [_types(record) for owner, record in self._records if owner == name]:
            return found[0]
        return frozenset() if any(end.is_subdomain(name) for _, end in self._around(name)) else None

    def gap(self, name: Name) -> Gap | None:
        for ends in self._around(name):
            return Gap(name.split(max(name.fullcompare(end)[2] for end in ends))[1], opt_out=False)
        return None

    def holds(self, name: Name) -> Gap | None:
        return self.gap(name) if self.types_at(name) is None else None

    def _around(self, name: Name) -> list[tuple[Name, Name]]:
        # A zone knows nothing of the names below its delegations and DNAMEs.
        return [
            (owner, record.next)
            for owner, record in self._records
            if _between(owner, name, record.next)
            and not (name.is_subdomain(owner) and (_is_cut(_types(record)) or DNAME in _types(record)))
        ]


class _Hashed:
    """Each record is read with its own salt and iterations, since a zone may be changing them."""

    def __init__(self, zone: Name, records: Sequence[tuple[Name, Any]]) -> None:
        self._zone = zone
        self._hashes: dict[tuple[Name, bytes, int], bytes] = {}
        kinds = list(dict.fromkeys((record.salt, record.iterations) for _, record in records))[:_LONGEST_PROOF]
        self._records = [
            (b32hexdecode(owner[0], casefold=True), record)
            for owner, record in records
            if (record.salt, record.iterations) in kinds
        ]

    def _hash(self, name: Name, record: Any) -> bytes:
        key = name, record.salt, record.iterations
        if key not in self._hashes:
            digest = name.to_digestable()
            for _ in range(record.iterations + 1):
                digest = hashlib.sha1(digest + record.salt).digest()
            self._hashes[key] = digest
        return self._hashes[key]

    def types_at(self, name: Name) -> Types | None:
        return next((_types(record) for owner, record in self._records if owner == self._hash(name, record)), None)

    def holds(self, name: Name) -> Gap | None:
        around = (record for owner, record in self._records if _between(owner, self._hash(name, record), record.next))
        return next((Gap(name.parent(), bool(record.flags & _OPT_OUT)) for record in around), None)

    def gap(self, name: Name) -> Gap | None:
        """The closest encloser proof: an ancestor that exists, and a gap that holds its child."""
        while name != self._zone:
            if (types := self.types_at(name.parent())) is not None:
                return None if _is_cut(types) or DNAME in types or _NXNAME in types else self.holds(name)
            name = name.parent()
        return None


def _is_sound_nsec3(zone: Name, owner: Name, record: Any) -> bool:
    is_hash = len(owner) == len(zone) + 1 and len(owner[0]) == 32 and not owner[0].lower().strip(_BASE32)
    return is_hash and record.algorithm == _SHA1 and record.flags <= _OPT_OUT


_BASE32 = b"0123456789abcdefghijklmnopqrstuv"
_TOO_COSTLY = Denial(doubt=f"its NSEC3 records take more than the limit of {limits.NSEC3_ITERATIONS} iterations")
_OPTED_OUT = Denial(doubt="it lies in an NSEC3 opt-out range, where names need not be signed")


_Evidence = _Plain | _Hashed


def _by_either_kind(zone: Name, records: Sequence[tuple[Name, Any]], prove: Callable[[_Evidence], Denial]) -> Denial:
    """A zone that is moving between NSEC and NSEC3 may send both."""
    plain = [pair for pair in records if pair[1].rdtype == dns.rdatatype.NSEC]
    hashed = [pair for pair in records if pair[1].rdtype == dns.rdatatype.NSEC3 and _is_sound_nsec3(zone, *pair)]
    try:
        return prove(_Plain(zone, plain))
    except Unproven:
        if not hashed:
            raise
    affordable = [pair for pair in hashed if pair[1].iterations <= limits.NSEC3_ITERATIONS]
    return prove(_Hashed(zone, affordable)) if affordable else _TOO_COSTLY


def absence(
    zone: Name, records: Sequence[tuple[Name, Any]], name: Name, rtype: int, *, nxdomain: bool | None
) -> Denial:
    """That the name has no record of the type. `nxdomain` is the reply's unsigned status; None if either will do."""
    return _by_either_kind(zone, records, lambda evidence: _absence(zone, evidence, name, rtype, nxdomain))


def _absence(zone: Name, evidence: _Evidence, name: Name, rtype: int, nxdomain: bool | None) -> Denial:
    for depth in range(len(zone) + 1, len(name) + (rtype != DS)):
        above = name.split(depth)[1]
        if (types := evidence.types_at(above)) is not None and _is_cut(types):
            if DS in types:
                raise Unproven(f"it is the word of {shown(zone)} about the signed zone {shown(above)} below it")
            return Denial(doubt=f"{shown(above)} has no DS record, so it is not signed")
    # Some servers say NXDOMAIN for a name that only has names below it. As Unbound does, forgive that with NSEC.
    must_not_exist = nxdomain and isinstance(evidence, _Hashed)
    if (types := evidence.types_at(name)) is not None:
        if must_not_exist and _NXNAME not in types:
            raise Unproven(f"the zone's own record says that {shown(name)} exists")
        return _lacks(types, name, rtype)
    gap = evidence.gap(name)
    if gap is None:
        raise Unproven("no record shows that the name does not exist")
    if gap.opt_out and rtype == DS and not nxdomain:
        return _OPTED_OUT  # a delegation may be here, and then no wildcard applies
    wildcard = dns.name.from_text("*", gap.encloser)
    if (types := evidence.types_at(wildcard)) is not None:
        if must_not_exist:
            raise Unproven(f"the zone's own record says that {shown(wildcard)} exists")
        if _lacks(types, wildcard, rtype).delegation and rtype != DS:
            raise Unproven(f"{shown(wildcard)} is delegated, so the zone does not know its records")
        return _OPTED_OUT if gap.opt_out else Denial()
    if gap.opt_out and not nxdomain:
        return _OPTED_OUT
    if nxdomain is False:
        raise Unproven("the reply says that the name exists, and no record shows its types")
    if not evidence.holds(wildcard):
        raise Unproven("no record shows that there is no wildcard")
    return (_OPTED_OUT if gap.opt_out else Denial())._replace(no_such_name=True)


def _lacks(types: Types, name: Name, rtype: int) -> Denial:
    if rtype in types or CNAME in types:
        raise Unproven(f"the zone's own record says that {shown(name)} has it")
    if rtype == DS and SOA in types and name != dns.name.root:
        raise Unproven("only the zone above can deny a DS record")
    return Denial(no_such_name=_NXNAME in types, delegation=_is_cut(types))


def expansion(zone: Name, records: Sequence[tuple[Name, Any]], name: Name, labels: int) -> Denial:
    """That a wildcard with so many labels after its star answers for the name, since nothing nearer exists."""
    return _by_either_kind(zone, records, lambda evidence: _expansion(evidence, name, labels))


def _expansion(evidence: _Evidence, name: Name, labels: int) -> Denial:
    encloser = name.split(labels + 1)[1]
    gap = evidence.holds(name.split(labels + 2)[1])
    if gap is None or gap.encloser != encloser:
        raise Unproven("no record shows that the wildcard applies")
    return _OPTED_OUT if gap.opt_out else Denial()
