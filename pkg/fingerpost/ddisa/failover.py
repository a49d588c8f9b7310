"""Finding an identity provider that answers."""

import asyncio
from collections.abc import Awaitable, Callable

from ..core.result import Refusal, softened, warning
from ..net.call import Call
from ..net.tasks import Tasks
from .idp import Idp, discover
from .record import Ddisa

# The part of the remaining time after which the next provider is tried as well.
_PATIENCE = 0.4


def idps_of(record: Ddisa) -> list[str]:
    return [record.idp, *(fallback.idp for fallback in record.fallbacks)]


async def reachable_idp(call: Call, resolve: Callable[[bool], Awaitable[Ddisa]]) -> Idp:
    """The domain's provider. If that is down or slow, the record may have changed; then come the fallbacks."""
    attempts: dict[str, asyncio.Task[Idp]] = {}
    record = await resolve(False)
    async with Tasks() as tasks:

        async def first_of(urls: list[str]) -> Idp | None:
            for url in urls:
                if url not in attempts:
                    attempts[url] = tasks.start(discover(call, url))
                    await _next_outcome(attempts, call.remaining * _PATIENCE)
                if idp := _best(attempts, urls):
                    return idp
            return None

        idp = await first_of([record.idp])
        if idp is None:
            try:
                record = await resolve(True)
            except Refusal as refusal:
                if refusal.status != "unreachable":
                    raise
            idp = await first_of(idps_of(record))
        while idp is None and await _next_outcome(attempts, None):
            idp = _best(attempts, idps_of(record))

    failures = [task.exception() for task in attempts.values() if task.done() and not task.cancelled()]
    causes = [finding for failure in failures if isinstance(failure, Refusal) for finding in failure.findings]
    if idp is None:
        raise Refusal("unreachable", *causes)
    if idp.url != record.idp and not causes:
        call.findings.append(warning("timeout", f"{record.idp} is slow, so a fallback is used."))
    call.findings += (softened(cause, "Another identity provider is used. ") for cause in causes)
    return idp


async def _next_outcome(attempts: dict[str, asyncio.Task[Idp]], seconds: float | None) -> bool:
    """Wait until one more attempt has ended. False if none is running."""
    running = [task for task in attempts.values() if not task.done()]
    if running:
        await asyncio.wait(running, timeout=seconds, return_when="FIRST_COMPLETED")
    return bool(running)


def _best(attempts: dict[str, asyncio.Task[Idp]], urls: list[str]) -> Idp | None:
    """The first that has answered. One that answers with something unusable is no reason to fall back."""
    for url in urls:
        if url in attempts and attempts[url].done():
            try:
                return attempts[url].result()
            except Refusal as refusal:
                if refusal.status != "unreachable":
                    raise
    return None
