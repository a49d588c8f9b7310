"""Validation as a client uses it: each provider in turn, and findings for a chain that breaks."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from ..core import crypto
from ..core.result import Finding, Refusal, error, softened, unique, warning
from ..net.cache import Store
from ..net.call import Call, Network
from ..net.reply import Answer, Question
from ..net.tasks import Tasks
from .answers import validated
from .checker import Checker, date
from .policy import Policy, read_policy
from .records import read_reply, shown
from .supply import Supply, signed_question
from .trust import Broken
from .walk import Walk


def install(net: Network, backend: crypto.Backend, option: object) -> None:
    policy = read_policy(option)
    net.validator = _Validator(policy, backend).answer
    if net.store:
        anchors = sorted(f"{name} {record}" for name, records in policy.anchors.items() for record in records)
        net.store = _Apart(net.store, hashlib.sha256(repr((anchors, policy.algorithms)).encode()).hexdigest()[:16])


class _Apart(NamedTuple):
    """Keeps this policy's entries apart from those of other clients that share the store."""

    store: Store
    scope: str

    async def get(self, key: str) -> object:
        return await self.store.get(f"validated {self.scope} {key}")

    def put(self, key: str, value: object, expires_at: float) -> None:
        self.store.put(f"validated {self.scope} {key}", value, expires_at)


class _Validator(NamedTuple):
    policy: Policy
    backend: crypto.Backend

    async def answer(self, call: Call, question: Question, only: str | None) -> Answer:
        """A chain that breaks may be one provider's fault, or hang on keys that have changed since they were kept."""
        failures: list[Broken] = []
        silent: list[Finding] = []
        attempts = [(only, call.keys_since)]
        for provider, since in attempts:
            async with Tasks() as tasks:
                supply = Supply(call, tasks, provider, since)
                try:
                    claims = await call.ask(signed_question(question.name, question.type), provider)
                    now = call.now()
                    walk = Walk(supply, self.policy, Checker(self.backend, self.policy.algorithms, now), now)
                    return await validated(walk, self.policy, read_reply(claims), question, now)
                except Refusal as refusal:
                    if not failures:
                        raise
                    silent += map(softened, refusal.findings)
                except Broken as broken:
                    if not failures:
                        others = [each for each in call.net.doh.providers if each != claims.provider and not only]
                        attempts += [
                            (each, call.part().order) for each in others + [claims.provider] * supply.used_cache
                        ]
                    failures.append(broken)
        worst = min(failures, key=lambda broken: broken.proof.state != "bogus")
        raise Refusal("unreachable", *unique([*self._findings(worst, call.now()), *silent]), proof=worst.proof)

    def _findings(self, broken: Broken, now: float) -> Iterator[Finding]:
        zone, reason = broken.link.zone, broken.proof.reason
        # The root and the top-level domains keep their signatures current, and no signer dates one ahead.
        well_kept = "." not in zone.rstrip(".") or zone in map(shown, self.policy.anchors)
        is_clock = broken.untimely == "early" or (broken.untimely == "late" and well_kept)
        if broken.proof.state == "bogus":
            fix = None if is_clock else f"Sign {zone} again, or make its DS record at the registrar match its key."
            yield error("dnssec_bogus", f"The answer fails DNSSEC validation. {reason}", fix)
        else:
            yield error("dnssec_indeterminate", f"The answer could not be validated. {reason}")
        if is_clock:
            message = f"This device's clock, which says {date(now)}, is the likely cause."
            yield warning("dnssec_clock", message, "Set the device's date and time.")
        yield from broken.findings
