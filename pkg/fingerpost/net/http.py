"""Sending requests: the queue, the log, the size limit, redirects and the CORS probe."""

import asyncio
from typing import Literal

from ..core import deferred, limits
from ..core.errors import printable, quoted
from ..core.result import Refusal, TraceEntry, invalid, unreachable
from ..core.urls import split_url, why_unsafe
from .transport import Fetch, OpaqueFailure, PrivateAddress, Request, Response

Kind = Literal["dns", "https", "probe"]

CORS_HEADER = "Access-Control-Allow-Origin: *"

_REDIRECTS = (301, 302, 303, 307, 308)

# Places that only a hedged request may take. Otherwise requests to a stalled provider could fill
# every place and shut out the very requests that would rescue them.
_HEDGE_RESERVE = 4
TURNS = limits.REQUESTS_IN_FLIGHT - _HEDGE_RESERVE


class Attempt:
    """A request as it happens. It holds no header and no body, so no secret reaches a trace."""

    __slots__ = ("ended", "kind", "method", "outcome", "started", "status", "url")

    def __init__(self, kind: Kind, request: Request, started: float) -> None:
        self.kind, self.method, self.url, self.started = kind, request.method, request.url, started
        self.outcome = "cancelled"
        self.status: int | None = None
        self.ended: float | None = None

    def entry(self, origin: float, now: float) -> TraceEntry:
        """As a caller that started at `origin` saw it. If it is still open, that caller ran out of time."""
        start = max(self.started, origin)
        outcome, end = ("timeout", now) if self.ended is None else (self.outcome, max(self.ended, start))
        times = round((start - origin) * 1000, 1), round((end - start) * 1000, 1)
        return TraceEntry(self.kind, self.method, self.url, outcome, self.status, *times)


class Http:
    def __init__(self, fetch: Fetch) -> None:
        self._fetch = fetch
        self._loop: object = None

    @property
    def turns(self) -> asyncio.Semaphore:
        """Held for a whole question or document, however many requests it takes."""
        if self._loop is not (loop := asyncio.get_running_loop()):  # a client may outlive an `asyncio.run`
            self._loop = loop
            self._places = asyncio.Semaphore(limits.REQUESTS_IN_FLIGHT)
            self._turns = asyncio.Semaphore(TURNS)
        return self._turns

    async def send(self, request: Request, kind: Kind, log: list[Attempt]) -> tuple[Response, Attempt]:
        """One request, within a turn. Raises OSError, or a refusal if the body is too large."""
        async with self._places:
            time = asyncio.get_running_loop().time
            attempt = Attempt(kind, request, time())
            log.append(attempt)
            try:
                response = await self._fetch(request)
            except OSError:
                attempt.outcome = "network-error"
                raise
            finally:
                attempt.ended = time()
        attempt.status = response.status or None
        attempt.outcome = "ok" if response.status < 400 else "http-error"
        if len(response.body) > request.max_bytes and response.status < 300:
            attempt.outcome = "too-large"
            raise invalid(
                "document_too_large",
                f"The reply from {request.url} is larger than the limit of {request.max_bytes // 1024:,} KiB.",
            )
        return response, attempt

    async def document(self, request: Request, log: list[Attempt], *, trusted: bool = False) -> Response:
        """Fetch a document, checking the URL at every hop that can be seen.

        `trusted` exempts the first URL, which the caller chose. The response's `url` is the final one.
        """
        if not trusted:
            request = request._replace(url=_guard(request.url, "The URL"), published=True)
        async with self.turns:
            for _ in range(limits.REDIRECTS + 1):
                response = await self._send_or_explain(request, log)
                final = response.url or request.url
                moved = not _same_url(final, request.url)
                # Status 0 is how a browser reports a redirect that it was told not to follow.
                if not request.follow_redirects and (moved or response.status in (0, *_REDIRECTS)):
                    raise invalid(
                        "redirect_refused",
                        f"{request.url} redirects, and credentials never follow a redirect.",
                    )
                if moved:
                    _guard(final, "The redirect to")
                location = response.header("location")
                if response.status not in _REDIRECTS or not location:
                    return response._replace(url=final if moved else request.url)
                request = request._replace(url=_guard(_join(final, location), "The redirect to"), published=True)
        raise unreachable("redirect_loop", f"{request.url} redirects more often than the limit of {limits.REDIRECTS}.")

    async def _send_or_explain(self, request: Request, log: list[Attempt]) -> Response:
        url = request.url.partition("?")[0]
        try:
            return (await self.send(request, "https", log))[0]
        except PrivateAddress:
            # The address is left out: the message may be shown to the stranger who published the URL.
            cause = "its host has a private, loopback or link-local address"
            raise invalid("unsafe_url", f"The URL {quoted(url)} is not used: {cause}.") from None
        except OSError as problem:
            if isinstance(problem, OpaqueFailure) and await self._answers(url, log):
                raise unreachable(
                    "cors_blocked",
                    f"The server answers, but the browser may not read {url}: the reply has no "
                    "Access-Control-Allow-Origin header. Its owner can add that header; an app can pass a "
                    "proxy as the fetch option, or run as an extension with host permissions.",
                    CORS_HEADER,
                ) from None
            # A transport's own words could repeat a header or a body.
            secret = request.body is not None or not request.follow_redirects
            cause = type(problem).__name__ if secret else describe(problem)
            raise unreachable("host_unreachable", f"Could not fetch {url}: {cause}.") from None

    async def _answers(self, url: str, log: list[Attempt]) -> bool:
        try:
            await self.send(Request("HEAD", url, probe=True), "probe", log)
        except (OSError, Refusal):
            return False
        return True


def describe(problem: OSError) -> str:
    return printable(str(problem)[:200]).rstrip(".") or type(problem).__name__


def _guard(url: str, what: str) -> str:
    if cause := why_unsafe(url):
        raise invalid("unsafe_url", f"{what} {quoted(url)} is not used: {cause}.")
    return url


def _join(base: str, location: str) -> str:
    try:
        return deferred.percent.urljoin(base, location.replace(" ", "%20"))
    except ValueError:
        return location


def _same_url(one: str, other: str) -> bool:
    """Equal but for the spelling that a transport may normalise."""
    if one == other:
        return True
    try:
        first, second = split_url(one), split_url(other)
    except ValueError:
        return False
    unquote = deferred.percent.unquote
    return first.origin == second.origin and unquote(first.path) == unquote(second.path)
