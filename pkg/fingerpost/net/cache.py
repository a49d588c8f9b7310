"""The in-memory cache, and the interface of storage that outlives a client."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Protocol

from ..core import limits


class Cache:
    """Values with an expiry. When it is full, the least recently used go."""

    def __init__(self, clock: Callable[[], float], *, enabled: bool = True) -> None:
        self._clock = clock
        self.enabled = enabled
        self._entries: OrderedDict[Hashable, tuple[float, float, Any, int]] = OrderedDict()

    def get(self, key: Hashable, *, any_clock: bool = False) -> Any:
        """The value or None. Once the clock has been set back its age is unknown, so it counts as expired."""
        entry = self._entries.get(key)
        if entry is None:
            return None
        stored_at, expires_at, value, _ = entry
        now = self._clock()
        if now >= expires_at or (now < stored_at and not any_clock):
            del self._entries[key]
            return None
        self._entries.move_to_end(key)
        return value

    def put(self, key: Hashable, value: object, expires_at: float | None, order: int = 0) -> bool:
        """Replace the entry; with no future expiry, only remove it.

        `order` is that in which the calls began. A slow call changes nothing that a later one has
        stored, and gets False.
        """
        if key in self._entries and self._entries[key][3] > order:
            return False
        self._entries.pop(key, None)
        now = self._clock()
        if self.enabled and expires_at is not None and expires_at > now:
            self._entries[key] = (now, expires_at, value, order)
            if len(self._entries) > limits.CACHE_ENTRIES:
                self._entries.popitem(last=False)
        return True

    def clear(self) -> None:
        self._entries.clear()


class Store(Protocol):
    """Persistent JSON values. It never fails: trouble reads as a miss. What it returns is not trusted."""

    async def get(self, key: str) -> object: ...

    def put(self, key: str, value: object, expires_at: float) -> None: ...
