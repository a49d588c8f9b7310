"""One call's look at a live zone, in which nothing is asked twice."""

from asyncio import Task
from typing import NamedTuple, TypeVar

from ...core import limits
from ...core.result import Refusal, softened, warning
from ...net.call import Call
from ...net.reply import Answer
from ...net.tasks import Tasks, together
from ..discovery.apex import ask_past_broken_alias, host_of
from ..discovery.hosting import Hosting, hosting_of
from ..mail.receiver import Policy

T = TypeVar("T")

# The part of the remaining time for a question that the verdict can do without.
_OPTIONAL_SHARE = 0.5


def unused_below(name: str) -> str:
    """A name that only a wildcard answers for. Unbound can fail a literal `*` below a signed wildcard."""
    return f"no-such-name.{name}"


def own(answer: Answer) -> tuple[str, ...]:
    """The data at the name itself. What lies behind its CNAME is not the zone's."""
    return () if answer.aliases else readable(answer)


def readable(answer: Answer) -> tuple[str, ...]:
    return tuple(data for data in answer.texts if data not in answer.unreadable)


def alias_in(answer: Answer) -> str | None:
    return answer.aliases[0].data if answer.aliases else None


def contents(answer: Answer) -> set[tuple[str, str]]:
    return {(record.type, record.data) for record in answer.aliases[:1] or answer.records}


class Survey(NamedTuple):
    """Make one with `begin`. With `only`, it is the view of that provider alone."""

    call: Call
    zone: str
    tasks: Tasks
    hosting: Task[Hosting]
    asked: dict[tuple[str, str, str | None], Task[Answer]]
    only: str | None = None

    @classmethod
    def begin(cls, call: Call, zone: str, tasks: Tasks) -> "Survey":
        return cls(call, zone, tasks, tasks.start(_hosting(call, zone)), {})

    def ask(self, name: str, rtype: str) -> Task[Answer]:
        """The question is on its way whether or not the answer is awaited."""
        usual = self.asked.get((name, rtype, None))
        if self.only and usual and usual.done() and not usual.exception() and usual.result().provider == self.only:
            return usual
        key = (name, rtype, self.only)
        if key not in self.asked:
            self.asked[key] = self.tasks.start(ask_past_broken_alias(self.call, name, rtype, self.only))
        return self.asked[key]

    async def maybe(self, name: str, rtype: str) -> Answer | None:
        return await self.optional(f"{rtype} at {name}", self.ask(name, rtype))

    async def optional(self, what: str, task: Task[T]) -> T | None:
        """None if it cannot be had in good time, which a finding then says."""
        try:
            return await self.call.part(share=_OPTIONAL_SHARE).within(what, task)
        except Refusal as refusal:
            self.call.findings += map(softened, refusal.findings)
            return None

    def other_views(self, provider: str) -> list["Survey"]:
        """Each provider but the one that has answered."""
        return [self._replace(only=each) for each in self.call.net.doh.providers if provider not in ("", each)]

    async def is_wildcards(self, name: str, rtype: str) -> bool:
        """Whether the name's answer comes from a wildcard, since the name does not exist.

        Its siblings then have the same answer, and so do its children. Below a name that exists, the
        wildcard does not apply (RFC 4592).
        """
        if name == self.zone or not (found := contents(await self.ask(name, rtype))):
            return False
        if name.startswith("*."):  # a wildcard of its own would make its parent exist
            return await self.is_wildcards(name[2:], rtype)
        for unused in (unused_below(name.partition(".")[2]), unused_below(name)):
            if found != contents(await self.ask(unused, rtype)):
                return False
        return True

    async def is_borrowed(self, name: str, rtype: str) -> bool:
        """`is_wildcards`, for when a failure to find out need not end the call."""
        return bool(await self.optional(f"a wildcard for {name}", self.tasks.start(self.is_wildcards(name, rtype))))

    async def spf_policy(self, name: str, record: str) -> Policy:
        """Follow the record's includes, a level at a time."""
        known: dict[str, tuple[str, ...] | None] = {}
        while (policy := Policy(name, record, known)).needed:
            if len(known) + len(policy.needed) > limits.SPF_QUESTIONS:
                break  # each name is a lookup, so the record is far over its own limit
            answers = await together(self.maybe(target, "TXT") for target in policy.needed)
            known |= {target: answer and answer.texts for target, answer in zip(policy.needed, answers, strict=True)}
        return policy


async def _hosting(call: Call, zone: str) -> Hosting:
    """The host only chooses the words, so a failure to learn it stops nothing."""
    part = call.part(share=_OPTIONAL_SHARE)
    try:
        hosting = await hosting_of(part, zone)
    except Refusal as refusal:
        message = f"The DNS host is unknown. {refusal.findings[0].message}"
        part.findings.append(warning(refusal.findings[0].code, message))
        hosting = Hosting(zone, host_of(call.name, zone), (), None)
    call.findings += part.findings
    return hosting
