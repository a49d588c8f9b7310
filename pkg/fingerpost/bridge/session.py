"""One JavaScript client's Python half.

JavaScript calls `receive` with a message and gets back those that Python sends in turn. Only text
and bytes cross, so there is no proxy for anyone to destroy. web/src/messages.ts lists the messages.
"""

import asyncio
import json
from collections.abc import Callable, Coroutine
from typing import Any

from .. import dat
from ..client import Client
from ..core.errors import FingerpostError
from ..core.result import Json, Result, to_json
from ..core.text import check_depth
from ..net.transport import OpaqueFailure, PrivateAddress, Request, Response
from . import surface
from .packs import PackUnavailable
from .pump import Pump

# With this many calls waiting for their turn, JavaScript keeps further ones. Taking in a whole long list would hold
# up the replies to its first calls, and WebAssembly's memory never shrinks.
_BACKLOG = 128


class CallbackFailed(Exception):
    """A JavaScript function threw. JavaScript has kept what it threw."""


class Bridge:
    def __init__(self, options: str, wake: Callable[[float], object]) -> None:
        self._options: Json = json.loads(options)
        self._client: Client | None = None
        self._loop = Pump(wake)  # type: ignore[abstract]  # it has no sockets and no processes
        self._outbox: list[str] = []
        self._calls: dict[int, asyncio.Task[None]] = {}
        self._asked: dict[int, asyncio.Future[tuple[Json, Any]]] = {}
        self._last_id = 0
        self._full = False

    def receive(self, text: str = "", payload: Any = None, binary: Any = None) -> str:
        """Handle a message, or without one the timers. Returns the outgoing messages, one to a line."""
        self._loop.turn(not text, lambda: self._handle(json.loads(text), payload, binary) if text else None)
        waiting = self._client._net.admission.waiting if self._client else 0
        if (full := waiting >= (_BACKLOG // 2 if self._full else _BACKLOG)) != self._full:
            self._full = full
            self._send({"type": "backlog", "full": full})
        lines, self._outbox = self._outbox, []
        return "\n".join(lines)

    def _handle(self, message: Json, payload: Any, binary: Any) -> None:
        kind = message["type"]
        if kind == "call":
            slots = {slot: binary[at].to_bytes() for at, slot in enumerate(message["binary"])}
            task = self._calls[message["id"]] = self._loop.create_task(self._serve(message, payload, slots))
            task.add_done_callback(lambda _: self._calls.pop(message["id"]))
        elif kind == "reply":
            if (future := self._asked.get(message["id"])) and not future.done():
                future.set_result((message, None if payload is None else payload.to_bytes()))
        elif kind == "cancel" and message["id"] in self._calls:
            self._calls[message["id"]].cancel()
        elif kind == "close":
            for task in self._calls.values():
                task.cancel()
            if self._client:
                self._closing = self._loop.create_task(self._client.close())

    def _send(self, message: Json) -> None:
        self._outbox.append(json.dumps(message))

    async def _serve(self, message: Json, arguments: str, binary: dict[int | str, bytes]) -> None:
        call_id = message["id"]
        try:
            check_depth(arguments, "An argument", wrappers=2)
            *args, options = json.loads(arguments)
            for slot, data in binary.items():
                (args if isinstance(slot, int) else options)[slot] = data
            for name in message["callbacks"]:
                options[name] = self._callback(name, call_id)
            function = surface.find(self._open(), message["method"])
            value = function(*args, **surface.keywords(function, options))
            if isinstance(value, Coroutine):
                value = await value
            self._send({"type": "result", "id": call_id, "value": to_json(value), "renewAt": _renew_at(value)})
        except Exception as problem:
            code, text = _describe(problem)
            self._send({"type": "error", "id": call_id, "code": code, "message": text})

    def _open(self) -> Client:
        if self._client is None:
            given = dict(self._options)
            if given.get("namecoin") is True:
                given["namecoin"] = self._callback("namecoin")
            given["store"] = self if given.get("store") else None
            self._client = Client(**surface.keywords(Client.__init__, given | {"fetch": self._fetch}))
        return self._client

    async def _ask(self, message: Json) -> tuple[Json, Any]:
        self._last_id = asked = self._last_id + 1
        future: asyncio.Future[tuple[Json, Any]] = self._loop.create_future()
        self._asked[asked] = future
        self._send(message | {"id": asked})
        try:
            return await future
        except asyncio.CancelledError:
            self._send({"type": "abort", "id": asked})
            raise
        finally:
            del self._asked[asked]

    def _callback(self, name: str, call_id: int | None = None) -> Callable[[object], Coroutine[Any, Any, Any]]:
        async def call(argument: object) -> Any:
            reply, data = await self._ask(
                {"type": "callback", "call": call_id, "name": name, "value": to_json(argument)}
            )
            if "error" in reply:
                raise CallbackFailed(reply["error"])
            return reply.get("value") if data is None else data

        return call

    async def _fetch(self, request: Request) -> Response:
        wanted = {
            "method": request.method,
            "url": request.url,
            "headers": dict(request.headers),
            "body": None if request.body is None else request.body.decode(),
            "maxBytes": request.max_bytes,
            "followRedirects": request.follow_redirects,
            "probe": request.probe,
            "published": request.published,
        }
        reply, body = await self._ask({"type": "fetch", "request": wanted})
        if reply.get("private"):
            raise PrivateAddress
        if "error" in reply:
            raise (OpaqueFailure if reply.get("opaque") else OSError)(reply["error"])
        head = reply["value"]
        return Response(head["status"], body or b"", head["url"], head["headers"])

    # The client's Store.

    async def get(self, key: str) -> object:
        return await self._callback("recall")(key)

    def put(self, key: str, value: object, expires_at: float) -> None:
        self._send({"type": "store", "key": key, "value": value, "expiresAt": expires_at})


def _renew_at(value: object) -> float | None:
    """From when JavaScript should pass a call on although it remembers the result."""
    if isinstance(value, Result) and value.protocol == "dat" and value.expires_at:
        return value.expires_at - dat.expiry.RENEW_SECONDS
    return None


def _describe(problem: Exception) -> tuple[str, str]:
    if isinstance(problem, FingerpostError):
        return problem.code, problem.message
    if isinstance(problem, PackUnavailable):
        return "runtime_failed", str(problem)
    if isinstance(problem, CallbackFailed):
        return "callback_failed", str(problem)
    return "internal_error", f"This is a fault in Fingerpost: {type(problem).__name__}: {problem}"
