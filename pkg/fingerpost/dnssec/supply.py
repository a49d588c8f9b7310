"""Asking for the keys and delegations of a chain, all at once, and keeping what has been validated."""

from asyncio import Task
from collections.abc import Iterable

from dns.name import Name

from ..core.result import Link, Refusal
from ..net.call import Call
from ..net.reply import Answer, Question
from ..net.tasks import Tasks
from .records import Reply, read_reply, shown
from .trust import Broken, Trust


def signed_question(name: str, rtype: str) -> Question:
    return Question(name, rtype, unchecked=True, signed=True)


class Supply:
    """With `only`, everything comes from that provider. What was validated before `since` is not used."""

    def __init__(self, call: Call, tasks: Tasks, only: str | None, since: int) -> None:
        self._call, self._tasks, self._only, self._since = call, tasks, only, since
        self._asked: dict[tuple[Name, str], Task[Answer]] = {}
        self.used_cache = False

    def request(self, names: Iterable[Name], *types: str) -> None:
        for name in names:
            for rtype in types:
                if (name, rtype) not in self._asked:
                    question = signed_question(shown(name).removesuffix("."), rtype)
                    self._asked[name, rtype] = self._tasks.start(self._call.ask(question, self._only))

    async def reply(self, name: Name, rtype: str, zone: Name, above: Trust) -> Reply:
        self.request([name], rtype)
        try:
            return read_reply(await self._asked[name, rtype])
        except Refusal as refusal:
            link = Link(shown(zone), shown(name), rtype, "indeterminate")
            raise Broken(link, "could not be asked for", above=above, findings=refusal.findings) from None

    def recall(self, name: Name) -> Trust | None:
        """A zone's validated keys, or the proof that it is not signed."""
        order, trust = self._call.net.cache.get(("dnssec", name)) or (-1, None)
        self.used_cache |= order >= self._since
        return trust if order >= self._since else None

    def remember(self, name: Name, trust: Trust) -> None:
        call = self._call
        call.net.cache.put(("dnssec", name), (call.order, trust), min(trust.kept_until, trust.valid_until))
