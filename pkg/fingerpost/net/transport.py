"""What a transport is: the `fetch` option, and what each platform implements."""

from collections.abc import Awaitable, Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from ..core import limits

_NO_HEADERS: Mapping[str, str] = MappingProxyType({})


class Request(NamedTuple):
    """One HTTP request, to be sent without cookies or referrer.

    A transport may stop reading once it has more than `max_bytes`. It may leave redirects to the
    library, and must do so when `follow_redirects` is false. `probe` asks a browser for `no-cors` mode.
    `published` marks a URL that a record, a document or a redirect gave, and not the caller.
    """

    method: str
    url: str
    headers: Mapping[str, str] = _NO_HEADERS
    body: bytes | None = None
    max_bytes: int = limits.DOCUMENT_BYTES
    follow_redirects: bool = True
    probe: bool = False
    published: bool = False


class Response(NamedTuple):
    """`url` is the final URL, after any redirects that the transport followed."""

    status: int
    body: bytes = b""
    url: str = ""
    headers: Mapping[str, str] | None = None

    def header(self, name: str) -> str | None:
        return next((value for key, value in (self.headers or {}).items() if key.lower() == name), None)


class OpaqueFailure(OSError):
    """A browser's failed fetch, which may be a CORS refusal or a dead host. A probe tells which."""


class PrivateAddress(OSError):
    """A transport would not connect to a published URL's host, because of its address."""


# Raises OSError on a network failure.
Fetch = Callable[[Request], Awaitable[Response]]
