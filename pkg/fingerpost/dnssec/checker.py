"""Checking one record set against a zone's keys, within one answer's limits on work. It asks no one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from time import gmtime, strftime
from typing import Any, NamedTuple

from dns.name import Name

from ..core import crypto, limits
from ..core.errors import FingerpostError
from ..core.result import Link
from . import keys
from .records import Reading, RecordSet, shown
from .trust import Broken, OverLimit, Trust


class Checked(NamedTuple):
    link: Link
    reading: Reading
    ttl: int  # no more than was signed
    wildcard_labels: int | None  # if a wildcard was signed, the labels after its star


class Checker:
    def __init__(self, backend: crypto.Backend, algorithms: Sequence[int], now: float) -> None:
        self._backend, self._algorithms, self._now = backend, algorithms, now
        self._checks: Counter[Name] = Counter()
        self._verdicts: dict[tuple[Any, Any, bytes], bool] = {}  # one denial often serves several names

    async def check(self, rrset: RecordSet, zone: Name, trust: Trust) -> Checked:
        """`trust.records` are the keys that may have signed it. Raises Broken."""
        place = shown(zone), shown(rrset.name), rrset.type
        if len(rrset.signatures) > limits.DNSSEC_SIGNATURES:
            cause = f"have more signatures than the limit of {limits.DNSSEC_SIGNATURES}"
            raise OverLimit(Link(*place, "indeterminate"), cause, above=trust)
        labels = keys.label_count(rrset.name)
        signatures = [s for s in rrset.signatures if s.signer == zone and len(zone) - 1 <= s.labels <= labels]
        tagged = [(keys.key_tag(key), key) for key in trust.records if key.algorithm in self._algorithms]
        pairs = [
            (s, key) for s in signatures for tag, key in tagged if (tag, key.algorithm) == (s.key_tag, s.algorithm)
        ]
        if not pairs:
            cause = "are signed by no key that the chain vouches for" if signatures else "have no signature"
            raise Broken(Link(*place, "bogus"), cause, above=trust)

        readings = rrset.readings()
        # Those in their period come first. The others are checked only to say why there is no valid one.
        for signature, key in sorted(pairs, key=lambda pair: not self._is_current(pair[0])):
            start, end = keys.period(signature, self._now)
            for reading in readings:
                check = key, signature, keys.signed_data(rrset.name, reading.wires, signature)
                if check not in self._verdicts:
                    self._spend(zone, Link(*place, "indeterminate"), trust)
                    self._verdicts[check] = await self._holds(*check)
                if not self._verdicts[check]:
                    continue
                link = Link(*place, "secure", signature.key_tag, int(signature.algorithm), start, end)
                if not self._is_current(signature):
                    raise self._untimely(link, start, end, trust)
                ttl = min(rrset.ttl, signature.original_ttl)
                return Checked(link, reading, ttl, signature.labels if signature.labels < labels else None)
        if rrset.is_bare:
            cause = "do not match their signature, but came without the string boundaries that it covers"
            raise Broken(Link(*place, "indeterminate"), cause, above=trust)
        raise Broken(
            Link(*place, "bogus"), "do not match their signature" if readings else "cannot be read", above=trust
        )

    def _is_current(self, signature: Any) -> bool:
        start, end = keys.period(signature, self._now)
        return start <= self._now <= end

    def _untimely(self, link: Link, start: int, end: int, trust: Trust) -> Broken:
        early = self._now < start
        cause = (
            f"have a signature that {'is valid only from' if early else 'expired on'} {date(start if early else end)}"
        )
        return Broken(replace(link, state="bogus"), cause, above=trust, untimely="early" if early else "late")

    def _spend(self, zone: Name, link: Link, trust: Trust) -> None:
        self._checks[zone] += 1
        for spent, limit, scope in (
            (self._checks[zone], limits.DNSSEC_ZONE_CHECKS, "one zone"),
            (self._checks.total(), limits.DNSSEC_CHECKS, "one answer"),
        ):
            if spent > limit:
                raise OverLimit(link, f"need more signature checks than the limit of {limit} for {scope}", above=trust)

    async def _holds(self, key: Any, signature: Any, data: bytes) -> bool:
        if not keys.may_sign(key) or not (prepared := keys.for_backend(key, signature.signature)):
            return False
        try:
            return await crypto.verify(self._backend, keys.JOSE[key.algorithm], prepared[0], data, prepared[1])
        except FingerpostError as problem:
            if problem.code != "invalid_key":
                raise
            return False


def date(moment: float) -> str:
    return strftime("%Y-%m-%d at %H:%M UTC", gmtime(moment))
