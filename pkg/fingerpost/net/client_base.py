"""The base of each protocol's share of the client: starting calls and remembering their results."""

from collections.abc import Awaitable, Callable
from copy import deepcopy
from dataclasses import replace
from typing import TypeVar

from ..core.crypto import Backend
from ..core.errors import FingerpostError
from ..core.result import Refusal, Result
from .call import Call, Network

T = TypeVar("T")

Resolver = Callable[[Call], Awaitable[T]]


class ClientBase:
    _net: Network
    _crypto: Backend
    closed = False

    def _call(self, protocol: str, name: str, *, refresh: bool = False) -> Call:
        if self.closed:
            raise FingerpostError("closed", "The client is closed.")
        return Call(self._net, protocol, name, refresh=refresh)

    async def _remembered(
        self, protocol: str, name: str, resolver: Resolver[T], refresh: bool, detail: str = ""
    ) -> Result[T]:
        """Run a resolver, unless its result is still valid."""
        return await self._through_cache(self._call(protocol, name, refresh=refresh), (protocol, detail), resolver)

    async def _step(self, call: Call, protocol: str, resolver: Resolver[T], *, again: bool = False) -> T:
        """Run a resolver as one step of a larger call, which takes over its evidence and its refusal.

        `again` asks afresh for what is known already, and so gets only a part of the remaining time.
        """
        result = await self._through_cache(
            call.part(refresh=again, share=0.4 if again else 1), (protocol, ""), resolver
        )
        call.records, call.dnssec = result.records, result.dnssec
        if result.value is None:
            raise Refusal(result.status, *result.findings)
        call.findings += result.findings
        return result.value

    async def _through_cache(self, call: Call, kind: tuple[str, str], resolver: Resolver[T]) -> Result[T]:
        cache, key = self._net.cache, (kind, call.name)
        known: Result[T] | None = None if call.refresh else cache.get(key)
        if known is not None:
            return replace(known, value=_unshared(known.value), cached=True, trace=())
        result = await call.run(resolver)
        if cache.enabled and result.status != "unreachable":
            value = _unshared(result.value)
            cache.put(
                key, result if value is result.value else replace(result, value=value), result.expires_at, call.order
            )
        return result


def _unshared(value: T) -> T:
    """A value that holds a dict or a list is copied, so that a caller cannot change the cache."""
    try:
        hash(value)
    except TypeError:
        return deepcopy(value)
    return value
