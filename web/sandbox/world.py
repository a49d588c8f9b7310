"""Everything that the sandbox serves, by URL. It has no sockets, so it also runs inside a page."""

import json
from collections import deque

from .messages import CORS, Handler, Incoming, Reply
from .resolver import Resolver
from .zones import Zones

PROVIDERS = ("https://doh-a.example/dns-query", "https://doh-b.example/resolve")

_PREFLIGHT = CORS | {"Access-Control-Allow-Headers": "authorization, content-type"}


class World:
    def __init__(self) -> None:
        self.dns = Zones()
        self.resolvers = (Resolver(self.dns.resolve), Resolver(self.dns.resolve, "bare"))
        self.hosts: dict[str, Handler] = {"doh-a.example": self.resolvers[0], "doh-b.example": self.resolvers[1]}
        self.pages: dict[str, Reply] = {}
        self.log: deque[Incoming] = deque(maxlen=100_000)

    def page(self, url: str, body: object = b"", status: int = 200, *, cors: bool = True) -> Reply:
        """Serve bytes, text, or anything else as JSON."""
        data = body if isinstance(body, bytes) else (body if isinstance(body, str) else json.dumps(body)).encode()
        reply = self.pages[url] = Reply(status, data, dict(CORS) if cors else {})
        return reply

    def handle(self, request: Incoming) -> Reply:
        self.log.append(request)
        page = self.pages.get(request.url.partition("?")[0])
        if request.method == "OPTIONS" and (page is None or page.headers):
            return Reply(204, headers=_PREFLIGHT)
        handler = self.hosts.get(request.host)
        return page or (handler(request) if handler else Reply(404))
