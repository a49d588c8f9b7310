"""Concurrency that leaves nothing running: shared requests, tasks tied to a block, and the queue of calls."""

import asyncio
from collections import OrderedDict
from collections.abc import AsyncIterator, Callable, Coroutine, Hashable, Iterable
from contextlib import asynccontextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

# A transport that ignores cancellation must not hold up the caller for longer than this.
_GRACE_SECONDS = 0.05


async def stop(tasks: Iterable[asyncio.Future[Any]]) -> None:
    """Cancel the tasks and wait until they have cleaned up."""
    running = []
    for task in tasks:
        if task.cancel():
            running.append(task)
            task.add_done_callback(_retrieve)
        else:
            _retrieve(task)
    if running:
        await asyncio.wait(running, timeout=_GRACE_SECONDS)


def _retrieve(task: asyncio.Future[Any]) -> None:
    if not task.cancelled():
        task.exception()


class Tasks:
    """Tasks that end with the `async with` block. Unlike in a TaskGroup, one may fail alone."""

    def __init__(self) -> None:
        self._tasks: list[asyncio.Future[Any]] = []

    def start(self, work: Coroutine[Any, Any, T]) -> asyncio.Task[T]:
        task = asyncio.create_task(work)
        self._tasks.append(task)
        return task

    async def __aenter__(self) -> "Tasks":
        return self

    async def __aexit__(self, *_: object) -> None:
        await stop(self._tasks)


async def together(work: Iterable[Coroutine[Any, Any, T]]) -> list[T]:
    """Run all concurrently. An error stops the rest."""
    async with Tasks() as tasks:
        return [await task for task in [tasks.start(item) for item in work]]


class Flight:
    """One piece of work that several callers wait for."""

    def __init__(self, work: Callable[[list[Any]], Coroutine[Any, Any, Any]]) -> None:
        self.log: list[Any] = []
        self.waiters = 0
        self.task = asyncio.create_task(work(self.log))
        self.started = self.task.get_loop().time()


class Flights:
    """Identical concurrent requests share one flight, which ends when its last caller leaves."""

    def __init__(self, joinable_seconds: float) -> None:
        # Without an age limit, overlapping callers would keep a stalled request alive for ever.
        self._joinable_seconds = joinable_seconds
        self._flights: dict[Hashable, Flight] = {}

    def join(self, key: Hashable, work: Callable[[list[Any]], Coroutine[Any, Any, Any]]) -> Flight:
        flight = self._flights.get(key)
        if (
            flight is None
            or flight.task.done()
            or flight.task.get_loop().time() - flight.started > self._joinable_seconds
        ):
            flight = self._flights[key] = Flight(work)
        flight.waiters += 1
        return flight

    async def leave(self, key: Hashable, flight: Flight) -> None:
        flight.waiters -= 1
        if not flight.waiters:
            if self._flights.get(key) is flight:
                del self._flights[key]
            await stop([flight.task])


class _Place:
    __slots__ = ("callers", "granted", "key", "lease")

    def __init__(self, key: Hashable) -> None:
        self.key = key
        self.granted = asyncio.Event()
        self.callers = 0
        self.lease: asyncio.TimerHandle | None = None


_HELD: ContextVar[_Place | None] = ContextVar("place", default=None)


class Admission:
    """Lets a few calls run at a time, in order. The rest wait here, before their clocks start.

    Queueing whole calls, not requests, keeps a call's second request from waiting behind a long list's first ones.
    """

    def __init__(self, places: int, lease_seconds: float) -> None:
        # A callback may wait for another call, so no place is held for longer than a call may take.
        self._places, self._lease_seconds = places, lease_seconds
        self._running: dict[Hashable, _Place] = {}
        self._waiting: OrderedDict[Hashable, _Place] = OrderedDict()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @asynccontextmanager
    async def place(self, key: Hashable = None) -> AsyncIterator[None]:
        """Calls with one key make the same requests, and share a place. So do the steps of one call."""
        if (held := _HELD.get()) and self._running.get(held.key) is held:
            yield
            return
        key = key or object()
        place = self._running.get(key) or self._waiting.setdefault(key, _Place(key))
        place.callers += 1
        _HELD.set(place)
        try:
            self._admit()
            await place.granted.wait()
            yield
        finally:
            _HELD.set(held)
            place.callers -= 1
            if not place.callers:
                self._release(place)

    def _release(self, place: _Place) -> None:
        for places in (self._running, self._waiting):
            if places.get(place.key) is place:
                del places[place.key]
        if place.lease:
            place.lease.cancel()
        self._admit()

    def _admit(self) -> None:
        while self._waiting and len(self._running) < self._places:
            key, place = self._waiting.popitem(last=False)
            self._running[key] = place
            place.lease = asyncio.get_running_loop().call_later(self._lease_seconds, self._release, place)
            place.granted.set()
