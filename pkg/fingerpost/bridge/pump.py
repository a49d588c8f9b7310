"""An event loop that JavaScript turns by hand.

Pyodide's own loop goes back to the browser between any two callbacks, which costs more than a whole
lookup's work. This one runs everything that is ready in one go, and asks to be woken for its timers.
"""

import asyncio
import heapq
import math
import sys
import time
from collections import deque
from collections.abc import Callable
from contextvars import Context
from typing import Any

# The clock stops when one callback has run this long. While a part of the library is downloaded or
# imported no reply can be read, and that must not look like a slow provider or use up a deadline.
_LONGEST_STEP_SECONDS = 0.05


class Pump(asyncio.AbstractEventLoop):
    def __init__(self, wake: Callable[[float], object]) -> None:
        """`wake(ms)` must lead to `turn` after that delay. A later call replaces an earlier one."""
        self._wake = wake
        self._ready: deque[asyncio.Handle] = deque()
        self._timers: list[tuple[float, int, asyncio.TimerHandle]] = []
        self._count = self._cancelled = 0
        self._turning = False
        self._alarm: float | None = None
        self._step_limit, self._stopped_for = math.inf, 0.0

    def turn(self, woken: bool, first: Callable[[], object]) -> None:
        """Call `first`, then run until nothing is ready."""
        outer = asyncio._get_running_loop()
        asyncio._set_running_loop(self)
        self._turning = True
        try:
            first()
            while self._ready or self._take_due_timers():
                handle = self._ready.popleft()
                if not handle.cancelled():
                    self._step(handle)
        finally:
            self._turning = False
            asyncio._set_running_loop(outer)
        if woken:
            self._alarm = None
        if self._timers:
            self._wake_by(self._timers[0][0])

    def _take_due_timers(self) -> bool:
        timers, now = self._timers, self.time()
        if self._cancelled > 100 and self._cancelled > len(timers) // 2:
            timers[:] = sorted(entry for entry in timers if not entry[2].cancelled())
            self._cancelled = 0
        while timers and (timers[0][0] <= now or timers[0][2].cancelled()):
            handle = heapq.heappop(timers)[2]
            if not handle.cancelled():
                self._ready.append(handle)
        return bool(self._ready)

    def _wake_by(self, moment: float) -> None:
        if self._alarm is None or moment < self._alarm:
            self._alarm = moment
            self._wake(max(moment - self.time(), 0) * 1000)

    def time(self) -> float:
        return min(time.monotonic(), self._step_limit) - self._stopped_for

    def _step(self, handle: asyncio.Handle) -> None:
        self._step_limit = time.monotonic() + _LONGEST_STEP_SECONDS
        handle._run()
        self._stopped_for += max(time.monotonic() - self._step_limit, 0)
        self._step_limit = math.inf

    def call_soon(self, callback: Callable[..., object], *args: Any, context: Context | None = None) -> asyncio.Handle:  # type: ignore[override]
        handle = asyncio.Handle(callback, args, self, context)
        self._ready.append(handle)
        if not self._turning:  # a JavaScript promise has settled
            self._wake_by(-math.inf)
        return handle

    def call_later(  # type: ignore[override]
        self, delay: float, callback: Callable[..., object], *args: Any, context: Context | None = None
    ) -> asyncio.TimerHandle:
        handle = asyncio.TimerHandle(self.time() + delay, callback, args, self, context)
        self._count += 1
        heapq.heappush(self._timers, (handle.when(), self._count, handle))
        return handle

    def _timer_handle_cancelled(self, handle: asyncio.TimerHandle) -> None:
        self._cancelled += 1

    def create_future(self) -> asyncio.Future[Any]:
        return asyncio.Future(loop=self)

    def create_task(self, coro: Any, **options: Any) -> asyncio.Task[Any]:
        return asyncio.Task(coro, loop=self, **options)

    def get_debug(self) -> bool:
        return False

    def is_running(self) -> bool:
        return True

    def is_closed(self) -> bool:
        return False

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        print("fingerpost:", context["message"], repr(context.get("exception")), file=sys.stderr)
