"""The transport on CPython."""

import asyncio
import zlib

import httpx

from ..net.transport import Request, Response
from .native_guard import Guard


class NativeFetch:
    """Follows no redirect, so that the library can check each hop before anything is sent to it."""

    def __init__(self, public_only: bool = False) -> None:
        self._public_only = public_only
        # By whether they are guarded, so that a published URL never gets a connection that was not checked.
        self._clients: dict[bool, httpx.AsyncClient] = {}
        self._loop: asyncio.AbstractEventLoop | None = None

    async def __call__(self, request: Request) -> Response:
        loop = asyncio.get_running_loop()
        # Connections belong to the loop that opened them.
        if self._loop is not loop:
            self._clients, self._loop = {}, loop
        guarded = self._public_only and request.published
        if guarded not in self._clients:
            self._clients[guarded] = httpx.AsyncClient(timeout=None)
        client = self._clients[guarded]
        headers = {"User-Agent": "fingerpost", "Accept": "*/*", "Accept-Encoding": "gzip", **request.headers}
        try:
            # Built apart from the client, the request gets none of its cookies.
            outgoing = httpx.Request(request.method, request.url, headers=headers, content=request.body)
            if guarded:
                outgoing.extensions["trace"] = Guard(outgoing.url.raw_host.decode(), outgoing.url.port or 443)
            reply = await client.send(outgoing, stream=True)
            try:
                body = await _read(reply, request.max_bytes)
            finally:
                client.cookies.clear()
                await reply.aclose()
        except (httpx.HTTPError, httpx.InvalidURL, zlib.error, UnicodeError) as problem:
            raise OSError(str(problem) or type(problem).__name__) from problem
        return Response(reply.status_code, body, request.url, dict(reply.headers))

    async def close(self) -> None:
        clients, self._clients = self._clients, {}
        if self._loop is asyncio.get_running_loop():
            for client in clients.values():
                await client.aclose()


async def _read(reply: httpx.Response, limit: int) -> bytes:
    """At most one byte past the limit, however well the body was compressed."""
    compressed = reply.headers.get("content-encoding", "").lower() in ("gzip", "deflate")
    inflater = zlib.decompressobj(zlib.MAX_WBITS | 32)
    body = bytearray()
    async for chunk in reply.aiter_raw():
        room = limit + 1 - len(body)
        body += inflater.decompress(chunk, room) if compressed else chunk[:room]
        if len(body) > limit or inflater.eof:
            break
    return bytes(body)
