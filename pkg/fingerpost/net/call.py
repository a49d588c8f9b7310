"""One call's view of the network: its deadline, its trace, and the evidence that it has gathered.

A resolver is `async (Call) -> value`. It raises a Refusal when there is no value, and `Call.run`
makes the result, so that no resolver repeats the handling of statuses, expiry or traces.
"""

import asyncio
import json
from collections.abc import Awaitable, Callable, Coroutine, Hashable, Sequence
from itertools import count
from typing import Any, Concatenate, ParamSpec, TypeVar

from ..core.errors import FingerpostError, printable
from ..core.result import Finding, Json, Proof, Refusal, Result, Status, TraceEntry, invalid, unique, unreachable
from ..core.text import load_object
from .cache import Cache, Store
from .doh import Doh
from .http import TURNS, Attempt, Http
from .reply import Answer, Question
from .tasks import Admission, Flights
from .transport import Fetch, Request, Response

T = TypeVar("T")
P = ParamSpec("P")

# How long a result that lacks a part, because that part could not be fetched, may be reused.
INCOMPLETE_SECONDS = 60

_ORDER = count()


class Network:
    """What the calls of one client share."""

    def __init__(
        self, fetch: Fetch, providers: Sequence[str], timeout: float, clock: Callable[[], float], cache: bool
    ) -> None:
        self.timeout = timeout
        self.clock = clock
        self.cache = Cache(clock, enabled=cache)
        self.store: Store | None = None
        self.http = Http(fetch)
        self.doh = Doh(self.http, providers, clock)
        self.flights = Flights(timeout)
        self.admission = Admission(TURNS, timeout)
        # Top-level domains that are answered by something other than the providers.
        self.roots: dict[str, Callable[[Call, Question], Awaitable[Answer]]] = {}
        # Checks each answer's signatures, and keeps what a provider claims about them out of it.
        self.validator: Callable[[Call, Question, str | None], Awaitable[Answer]] | None = None
        self.background: dict[Hashable, asyncio.Task[Any]] = {}

    def in_background(self, key: Hashable, work: Callable[[], Coroutine[Any, Any, object]]) -> None:
        """Start work that no caller waits for, unless it is running already."""
        if key not in self.background:
            task = self.background[key] = asyncio.create_task(work())
            task.add_done_callback(lambda _: self.background.pop(key))


class Call:
    def __init__(self, net: Network, protocol: str, name: str, *, refresh: bool = False) -> None:
        self.net, self.protocol, self.name, self.refresh = net, protocol, name, refresh
        self.findings: list[Finding] = []
        self.records: tuple[str, ...] = ()
        self.dnssec = False
        self.proof: Proof | None = None
        self._proofs: list[Proof | None] = []  # of every answer, also the parts'; None for one from outside DNS
        self.expires_at: float | None = None
        self.cached = False
        self.order = next(_ORDER)
        self.same_as: Hashable = None  # equal for calls that make the very same requests
        self.keys_since = self.order if refresh else 0  # the order from which validated keys are fresh enough
        self._trace: list[TraceEntry] = []
        self._time = asyncio.get_running_loop().time
        self._started = self._time()
        self._deadline = self._started + net.timeout

    async def run(
        self, resolver: Callable[Concatenate["Call", P], Awaitable[T]], /, *args: P.args, **kwargs: P.kwargs
    ) -> Result[T]:
        status: Status = "found"
        value = None
        try:
            arrived = self._time()
            async with self.net.admission.place(self.same_as):
                queued = self._time() - arrived
                self._started, self._deadline = self._started + queued, self._deadline + queued
                value = await resolver(self, *args, **kwargs)
        except Refusal as refusal:
            status = refusal.status
            self.findings[:0] = refusal.findings
        proof = self._proof_for(status)
        return Result(
            self.protocol,
            self.name,
            status,
            value,
            unique(self.findings),
            self.records,
            proof.state == "secure" if proof else self.dnssec,
            None if status == "unreachable" else self.expires_at,
            self.cached and not self._trace,
            tuple(sorted(self._trace, key=lambda entry: entry.start_ms)),
            proof,
        )

    def _proof_for(self, status: Status) -> Proof | None:
        """That of the answer relied on, or else the weakest. A broken one counts if the call did not get past it."""
        if not any(self._proofs):
            return self.proof
        states = ("bogus", "indeterminate", "insecure", "secure")
        ranked = sorted(filter(None, self._proofs), key=lambda proof: states.index(proof.state))
        if status == "unreachable" and ranked[0].state in states[:2]:
            return ranked[0]
        proof = self.proof or next((proof for proof in ranked if proof.state in states[2:]), ranked[0])
        return None if proof.state == "secure" and None in self._proofs else proof

    def part(self, name: str | None = None, *, share: float = 1, refresh: bool = False) -> "Call":
        """A step with its own evidence and a share of the remaining time, on the same trace."""
        part = Call(self.net, self.protocol, name or self.name, refresh=refresh or self.refresh)
        part._trace, part._started = self._trace, self._started
        part._proofs, part.keys_since = self._proofs, self.keys_since
        part._deadline = self._deadline - self.remaining * (1 - share)
        return part

    @property
    def remaining(self) -> float:
        return max(self._deadline - self._time(), 0)

    def now(self) -> float:
        return self.net.clock()

    def expire_by(self, moment: float) -> None:
        self.expires_at = moment if self.expires_at is None else min(self.expires_at, moment)

    def rely_on(self, answer: Answer) -> None:
        """Make this answer the result's evidence."""
        self.records = tuple(record.data for record in answer.records if record.type == "TXT")
        self.dnssec, self.proof = answer.dnssec, answer.proof
        self.expire_by(answer.expires_at)

    async def dns(self, name: str, rtype: str, *, unchecked: bool = False, only: str | None = None) -> Answer:
        """Ask DNS. `only` names the one provider to ask, and bypasses the cache."""
        if len(name) > 253:
            return Answer(no_such_name=True, expires_at=self.now())
        net, question = self.net, Question(name, rtype, unchecked)
        if root := net.roots.get(name.rpartition(".")[2]):
            self._proofs.append(None)
            return await root(self, question)
        answer: Answer | None = None if self.refresh or only else net.cache.get(question)
        if answer is not None:
            self.cached = True
        else:
            try:
                answer = await (net.validator(self, question, only) if net.validator else self.ask(question, only))
            except Refusal as refusal:
                self._proofs += filter(None, [refusal.proof])
                raise
            if not only:
                net.cache.put(question, answer, answer.expires_at, self.order)
        if answer.proof:
            self._proofs.append(answer.proof)
        return answer

    async def ask(self, question: Question, only: str | None) -> Answer:
        """What a provider says: neither cached nor validated."""
        what = f"{question.type} at {question.name or '.'}"
        return await self.shared((question, only), what, lambda log: self.net.doh.ask(question, log, only))

    async def get(self, url: str, *, trusted: bool = False) -> Response:
        return await self.shared(
            (url, trusted), url, lambda log: self.net.http.document(Request("GET", url), log, trusted=trusted)
        )

    async def get_object(self, url: str) -> Json:
        """A JSON object. Refuses as absent (404), unreachable, or invalid (anything but an object)."""
        return read_object(await self.get(url))

    async def post(self, url: str, body: Json, *, token: str | None = None, trusted: bool = False) -> Response:
        """Send JSON that may hold secrets: never shared, cached or redirected."""
        headers = {"Content-Type": "application/json", "Accept": "application/json"}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        request = Request("POST", url, headers, json.dumps(body).encode(), follow_redirects=False)
        return await self.shared(
            object(), url.partition("?")[0], lambda log: self.net.http.document(request, log, trusted=trusted)
        )

    async def shared(self, key: Hashable, what: str, work: Callable[[list[Attempt]], Coroutine[Any, Any, T]]) -> T:
        """Wait, until this call's deadline, for work that concurrent calls with the same key share."""
        self._check_deadline(what)
        flight = self.net.flights.join(key, work)
        try:
            outcome: T = await self.within(what, flight.task)
            return outcome
        finally:
            self._trace += (attempt.entry(self._started, self._time()) for attempt in flight.log)
            await self.net.flights.leave(key, flight)

    async def within(self, what: str, task: asyncio.Task[T]) -> T:
        """The task's result, if it comes before this call's deadline. The task is not stopped."""
        await asyncio.wait((task,), timeout=self.remaining)
        if not task.done():
            raise self._timeout(what)
        return task.result()

    async def pause(self, what: str) -> None:
        """Let other calls run during long work, and end it at the deadline."""
        await asyncio.sleep(0)
        self._check_deadline(what)

    def _check_deadline(self, what: str) -> None:
        if self._time() >= self._deadline:
            raise self._timeout(what)

    def _timeout(self, what: str) -> Refusal:
        spent = f"{self._time() - self._started:.1f} s"
        return unreachable("timeout", f"No answer for {printable(what)}, {spent} into the call.")


def http_refusal(response: Response) -> Refusal:
    """What a status other than success means: 404 is absence, the rest tell nothing."""
    if response.status == 404:
        return Refusal("absent", Finding("document_missing", "info", f"{response.url} does not exist (404)."))
    return unreachable("http_error", f"{response.url.partition('?')[0]} answered HTTP {response.status}.")


def read_object(response: Response) -> Json:
    if not 200 <= response.status < 300:
        raise http_refusal(response)
    try:
        return load_object(response.body, response.url)
    except FingerpostError as problem:
        raise invalid("document_malformed", problem.message) from None
