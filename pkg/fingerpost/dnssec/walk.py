"""The walk from an anchor down to a record set, or to its absence (RFC 4035, section 5).

A signature names its zone, whose keys hang on a DS record in a zone above, and so on up to an anchor.
Where that fails, the data may rightly be unsigned; but only a signed denial of a DS record shows it.
"""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import dns.name
import dns.rdatatype
from dns.name import Name

from ..core import limits
from ..core.result import Link
from . import denial, keys
from .checker import Checker
from .policy import Policy
from .records import RecordSet, Reply, shown
from .supply import Supply
from .trust import Broken, OverLimit, Trust

# How many levels of a name are asked about at once, when looking for an unsigned delegation.
_LEVELS_AT_ONCE = 6


class Outcome(NamedTuple):
    """For records, `texts` are those that were signed. For absence, `zone` is the one that denies."""

    trust: Trust
    ttl: int | None = None
    texts: tuple[str, ...] = ()
    denied: denial.Denial | None = None
    zone: Name | None = None


def holder(name: Name, rtype: str) -> Name:
    """The name whose zone holds the records. A DS record is in the zone above."""
    return name.parent() if rtype == "DS" and name != dns.name.root else name


def _is_from(zone: Name, rrset: RecordSet) -> bool:
    return rrset.name.is_subdomain(zone) and any(signature.signer == zone for signature in rrset.signatures)


def _down_to(name: Name, anchor: Name) -> list[Name]:
    return [name.split(depth)[1] for depth in range(len(anchor) + 1, len(name) + 1)]


class Walk:
    def __init__(self, supply: Supply, policy: Policy, checker: Checker, now: float) -> None:
        self._supply, self._policy, self._checker, self._now = supply, policy, checker, now
        self._known: dict[tuple[Name, str], Trust | Broken] = {}
        self._depth = 0

    def ask_ahead(self, name: Name, rtype: str, signed: Iterable[RecordSet]) -> None:
        """Request all that the chain to these records may need, up to a zone that is known."""
        name = holder(name, rtype)
        if (anchor := self._policy.anchor_for(name)) is None:
            return
        levels = _down_to(next(iter(self._signers(name, signed)), name), anchor)
        for at, level in reversed(list(enumerate([anchor, *levels]))):
            if known := self._supply.recall(level):
                levels = [] if known.doubt else levels[at:]
                break
        else:
            self._supply.request([anchor], "DNSKEY")
        self._supply.request(levels[:_LEVELS_AT_ONCE], "DS", "DNSKEY")

    async def presence(self, rrset: RecordSet, reply: Reply, asked: str) -> Outcome:
        """A CNAME stands in for the `asked` type only if it is from the zone that would hold that."""

        async def in_zone(zone: Name, trust: Trust) -> Outcome:
            checked = await self._checker.check(rrset, zone, trust)
            found = trust.then(checked.link)
            if checked.wildcard_labels is not None:
                labels = checked.wildcard_labels
                proven = await self._denied(
                    rrset.name,
                    rrset.type,
                    reply,
                    zone,
                    trust,
                    lambda rs: denial.expansion(zone, rs, rrset.name, labels),
                )
                found = found.then(*proven.trust.chain)._replace(doubt=proven.trust.doubt)
            return Outcome(found, checked.ttl, checked.reading.texts)

        place = holder(rrset.name, asked if rrset.type == "CNAME" else rrset.type)
        return await self._by_any_signer(place, rrset.name, rrset.type, [rrset], in_zone, exists=True)

    async def absence(self, name: Name, rtype: str, reply: Reply, *, any_status: bool = False) -> Outcome:
        number, nxdomain = dns.rdatatype.from_text(rtype), None if any_status else reply.claims.no_such_name

        async def in_zone(zone: Name, trust: Trust) -> Outcome:
            outcome = await self._denied(
                name, rtype, reply, zone, trust, lambda rs: denial.absence(zone, rs, name, number, nxdomain=nxdomain)
            )
            if not (soa := reply.authority.get((zone, "SOA"))):
                return outcome._replace(ttl=0)
            checked = await self._checker.check(soa, zone, trust)
            ttl = min(checked.ttl, soa.records[0].minimum, outcome.ttl or 0)
            return outcome._replace(trust=outcome.trust.then(checked.link), ttl=ttl)

        return await self._by_any_signer(
            holder(name, rtype), name, rtype, reply.authority.values(), in_zone, exists=False
        )

    def _signers(self, name: Name, signed: Iterable[RecordSet]) -> list[Name]:
        """The zones that claim to hold the name, the nearest first. One above its anchor has no say."""
        anchor = self._policy.anchor_for(name)
        claimed = {signature.signer for rrset in signed for signature in rrset.signatures}
        return sorted((z for z in claimed if anchor and name.is_subdomain(z) and z.is_subdomain(anchor)), reverse=True)

    async def _by_any_signer(
        self,
        place: Name,
        name: Name,
        rtype: str,
        signed: Iterable[RecordSet],
        in_zone: Callable[[Name, Trust], Awaitable[Outcome]],
        exists: bool,
    ) -> Outcome:
        signed = list(signed)
        if (anchor := self._policy.anchor_for(place)) is None:
            return Outcome(Trust().insecure(place, name, rtype, f"{shown(name)} is under no trust anchor."))
        self.ask_ahead(name, rtype, signed)
        failures, is_forged = [], False
        for zone in self._signers(place, signed):
            try:
                trust = await self._zone(zone)
                # A denial may be that of an alias in a zone above. A record's own signature leaves no such doubt.
                is_forged |= not trust.doubt and exists
                return Outcome(trust) if trust.doubt else await in_zone(zone, trust)
            except OverLimit:
                raise
            except Broken as broken:
                failures.append(broken)
        if is_forged:
            raise failures[0]
        try:
            zone, trust = await self._nearest_zone(place, anchor)
        except Broken as broken:
            raise next(iter(failures), broken) from None
        if trust.doubt:
            return Outcome(trust)
        unsigned = "have no signature" if exists else "are denied without a signature"
        raise next(iter(failures), Broken(Link(shown(zone), shown(name), rtype, "bogus"), unsigned, above=trust))

    async def _nearest_zone(self, name: Name, anchor: Name) -> tuple[Name, Trust]:
        """The first unsigned zone on the way down to the name, or else the last signed one."""
        levels = _down_to(name, anchor)
        known = [(level, trust) for level in levels if (trust := self._supply.recall(level))]
        zone, trust = known[-1] if known else (anchor, await self._zone(anchor))
        levels, unasked = _down_to(name, zone), None
        for at, level in enumerate(levels):
            if trust.doubt:
                break
            self._supply.request(levels[at : at + _LEVELS_AT_ONCE], "DS", "DNSKEY")
            try:
                above = await self._delegation(level)
                if above.records or above.doubt:
                    zone, trust = level, await self._zone(level)
            except Broken as broken:
                if not broken.findings:
                    raise
                unasked = unasked or broken  # a level further down may still settle it
        if unasked and not trust.doubt:
            raise unasked
        return zone, trust

    async def _once(self, name: Name, rtype: str, work: Callable[[Name], Awaitable[Trust]]) -> Trust:
        if (name, rtype) not in self._known:
            self._depth += 1
            try:
                if self._depth > 2 * limits.DNSSEC_ZONES:
                    link = Link(shown(name), shown(name), rtype, "indeterminate")
                    raise OverLimit(link, f"hang on more zones than the limit of {limits.DNSSEC_ZONES}")
                self._known[name, rtype] = await work(name)
            except Broken as broken:
                self._known[name, rtype] = broken
            finally:
                self._depth -= 1
        if isinstance(known := self._known[name, rtype], Broken):
            raise known
        return known

    async def _zone(self, zone: Name) -> Trust:
        """Its keys are the `records`."""
        return self._supply.recall(zone) or await self._once(zone, "DNSKEY", self._validate_zone)

    async def _validate_zone(self, zone: Name) -> Trust:
        anchored = self._policy.anchors.get(zone)
        trust = Trust(records=tuple(anchored)) if anchored else await self._delegation(zone)
        entries = keys.usable(trust.records, self._policy.algorithms)
        if entries:
            trust = await self._keys(zone, trust, entries)
        elif trust.records:
            used = ", ".join(sorted({str(int(entry.algorithm)) for entry in trust.records}))
            doubt = f"{shown(zone)} is signed only with SHA-1, or with an algorithm or digest that we lack ({used})."
            trust = trust.insecure(zone, zone, "DNSKEY", doubt)
        elif not trust.doubt:
            raise Broken(Link(shown(zone), shown(zone), "DS", "bogus"), "show that it is not a zone", above=trust)
        self._supply.remember(zone, trust)
        return trust

    async def _keys(self, zone: Name, above: Trust, entries: list[Any]) -> Trust:
        rrset = (await self._supply.reply(zone, "DNSKEY", zone, above)).answer.get((zone, "DNSKEY"))
        listed = rrset.records if rrset and rrset.readings() else []
        vouched, unmatched = keys.vouched_for(zone, listed, entries)
        if not rrset or not vouched:
            source = "the trust anchor" if zone in self._policy.anchors else "a DS record in the zone above"
            link = Link(shown(zone), shown(zone), "DNSKEY", "bogus", unmatched=tuple(unmatched))
            raise Broken(link, f"have no key that matches {source}", above=above)
        checked = await self._checker.check(rrset, zone, above._replace(records=tuple(vouched)))
        trust = above.then(replace(checked.link, unmatched=tuple(unmatched)))
        return trust._replace(records=tuple(listed), kept_until=min(trust.kept_until, self._now + checked.ttl))

    async def _delegation(self, name: Name) -> Trust:
        """Its DS records are the `records`. With neither those nor a doubt, the name is no zone."""
        return await self._once(name, "DS", self._validate_delegation)

    async def _validate_delegation(self, name: Name) -> Trust:
        reply = await self._supply.reply(name, "DS", name.parent(), Trust())
        if rrset := reply.answer.get((name, "DS")):
            outcome = await self.presence(rrset, reply, "DS")
            trust = outcome.trust if outcome.trust.doubt else outcome.trust._replace(records=tuple(rrset.records))
        elif reply.answer:
            return Trust()  # an alias. That needs no proof, since nothing is trusted on the strength of it
        else:
            outcome = await self.absence(name, "DS", reply, any_status=True)
            trust = outcome.trust
            if outcome.denied and outcome.denied.delegation:
                trust = trust.insecure(name, name, "DS", f"{shown(name)} has no DS record, so it is not signed.")
        return (
            trust if outcome.ttl is None else trust._replace(kept_until=min(trust.kept_until, self._now + outcome.ttl))
        )

    async def _denied(
        self,
        name: Name,
        rtype: str,
        reply: Reply,
        zone: Name,
        trust: Trust,
        prove: Callable[[list[tuple[Name, Any]]], denial.Denial],
    ) -> Outcome:
        """Run a proof over those of the reply's NSEC and NSEC3 records that the zone has signed."""
        records, links, ttls, failures = [], [], [], []
        for rrset in reply.authority.values():
            if rrset.type in ("NSEC", "NSEC3") and _is_from(zone, rrset):
                try:
                    checked = await self._checker.check(rrset, zone, trust)
                except OverLimit:
                    raise
                except Broken as broken:
                    failures.append(broken)
                    continue
                if checked.wildcard_labels is None:  # a wildcard's NSEC under another name proves nothing
                    records += [(rrset.name, record) for record in rrset.records]
                    links.append(checked.link)
                    ttls.append(checked.ttl)
        try:
            denied = prove(records)
        except denial.Unproven as lack:
            link = Link(shown(zone), shown(name), rtype, "bogus")
            raise next(iter(failures), Broken(link, f"lack a proof: {lack}", above=trust.then(*links))) from None
        trust = trust.then(*links)
        if denied.doubt:
            trust = trust.insecure(zone, name, rtype, f"{shown(name)} is not covered by signatures: {denied.doubt}.")
        return Outcome(trust, min(ttls), denied=denied, zone=zone)
