"""Asking the providers: their order, failover and hedging."""

import asyncio
from collections.abc import Callable, Sequence

from ..core import limits
from ..core.result import Finding, Refusal, error
from ..core.text import whole_number
from ..core.urls import split_url, with_query
from .http import Attempt, Http, describe
from .rdata import COMMON_TYPES, type_number
from .reply import Answer, BadReply, Question, read_reply
from .tasks import stop
from .transport import Request

DEFAULT_PROVIDERS = ("https://cloudflare-dns.com/dns-query", "https://dns.google/resolve")
HEDGE_SECONDS = 0.3
BENCH_SECONDS = 60  # how long a provider that failed stays at the back
_LONGEST_BENCH_SECONDS = 3600

# The only header. Any other would cost a CORS preflight.
_HEADERS = {"Accept": "application/dns-json"}
_IN_QUERY = {35: "%23", 37: "%25", 38: "%26", 43: "%2B"}  # a name from a reply may hold # % & +
_CODES = {"servfail": "dns_servfail", "filtered": "dns_filtered"}


def broken_dnssec(name: str) -> Finding:
    message = f"Resolvers refuse to answer for {name}, because its DNSSEC signatures are broken."
    return error("dnssec_bogus", message, "Sign the zone again, or remove its DS record at the registrar.")


class Doh:
    def __init__(self, http: Http, providers: Sequence[str], clock: Callable[[], float]) -> None:
        self.providers = tuple(providers)
        self._http = http
        self._clock = clock
        self._benched: dict[str, tuple[float, float]] = {}

    async def ask(self, question: Question, log: list[Attempt], only: str | None = None) -> Answer:
        """The first answer of any provider. The next is asked when one fails or is slow."""
        async with self._http.turns:
            waiting = [only] if only else sorted(self.providers, key=self._is_benched)
            running: dict[asyncio.Task[Answer | list[Finding]], str] = {}
            failures: list[Finding] = []
            try:
                while waiting or running:
                    if waiting:
                        provider = waiting.pop(0)
                        running[asyncio.create_task(self._ask_one(provider, question, log))] = provider
                    await asyncio.wait(
                        running, timeout=HEDGE_SECONDS if waiting else None, return_when="FIRST_COMPLETED"
                    )
                    overtaken = []
                    for task, provider in list(running.items()):
                        if not task.done():
                            overtaken.append(provider)
                        elif isinstance(outcome := task.result(), list):
                            failures += outcome
                            del running[task]
                        else:
                            self._benched.pop(provider, None)
                            for slow in overtaken:
                                self._bench(slow)
                            return outcome
            finally:
                await stop(running)
        raise Refusal("unreachable", *failures)

    async def _ask_one(self, provider: str, question: Question, log: list[Attempt]) -> Answer | list[Finding]:
        rtype = question.type if question.type in COMMON_TYPES else type_number(question.type)
        name = question.name.translate(_IN_QUERY) or "."
        query = f"name={name}&type={rtype}" + "&do=1" * question.signed + "&cd=1" * question.unchecked
        request = Request("GET", with_query(provider, query), _HEADERS, max_bytes=limits.DOH_REPLY_BYTES)
        code, seconds, bogus = "dns_failed", BENCH_SECONDS, False
        try:
            response, attempt = await self._http.send(request, "dns", log)
            if response.url[:5].lower() == "http:" and provider[:5].lower() != "http:":
                attempt.outcome, cause = "bad-reply", "it redirected to plain http"
            elif response.status == 200:
                return read_reply(response.body, question, self._clock(), provider)
            else:
                attempt.outcome, cause = "http-error", f"it answered HTTP {response.status}"
                seconds = max(seconds, whole_number(response.header("retry-after"), 2**32) or 0)
        except BadReply as problem:
            attempt.outcome, cause = problem.outcome, str(problem)
            code, bogus = _CODES.get(problem.outcome, code), problem.bogus
        except Refusal:
            cause = f"the reply is larger than the limit of {limits.DOH_REPLY_BYTES // 1024} KiB"
        except OSError as problem:
            cause = describe(problem)
        self._bench(provider, min(seconds, _LONGEST_BENCH_SECONDS))
        host = split_url(provider).host
        failure = error(code, f"Could not ask {host} for {question.type} at {question.name or '.'}: {cause}.")
        return [failure, broken_dnssec(question.name)] if bogus else [failure]

    def _bench(self, provider: str, seconds: float = BENCH_SECONDS) -> None:
        now = self._clock()
        self._benched[provider] = (now, now + seconds)

    def _is_benched(self, provider: str) -> bool:
        since, until = self._benched.get(provider, (0, 0))
        return since <= self._clock() < until
