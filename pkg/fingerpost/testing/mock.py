"""A made-up internet as a `fetch`: it answers for any DoH provider and any site, and opens no connection."""

from collections.abc import Mapping, Sequence
from typing import Any

import dns.exception
import dns.name
import dns.rdata

from ..core.deferred.rdata import IDNA
from ..core.errors import FingerpostError, kind_of, quoted, require_list, require_mapping, require_text
from ..core.names import is_within, parse_name
from ..core.result import Data, Json
from ..core.urls import callers_url
from ..net.rdata import type_name
from ..net.transport import Fetch, Request, Response
from .messages import Incoming, Reply, json_reply
from .resolver import Resolver
from .zones import Zones

_TTL = 300


class Internet:
    def __init__(
        self, records: object = (), documents: object = None, zones: object = (), dnssec: bool = False
    ) -> None:
        if not isinstance(records, list | tuple):
            raise _refuse(f"The records must be an array, not {kind_of(records)}.")
        self._dns, self._pages = Zones(), dict[str, Reply]()
        for number, record in enumerate(records, 1):
            self._add(record.to_json() if isinstance(record, Data) else record, f"Record {number}")
        for url, body in require_mapping({} if documents is None else documents, "The documents").items():
            self._publish(url, body)
        apexes = {parse_name(zone) for zone in require_list(zones, "The zones")}
        outside = [name for name in self._dns.rows if not any(is_within(name, apex) for apex in apexes)]
        for apex in apexes | {".".join(name.split(".")[-2:]) for name in outside}:
            self._dns.zone(apex, "signed" if dnssec else "unsigned")

    def _add(self, given: object, what: str) -> None:
        record = require_mapping(given, what)
        written = require_text(record.get("name"), f"{what}: the name")
        name = "*." * written.startswith("*.") + parse_name(written.removeprefix("*."), any_dns_name=True)
        rtype, ttl = type_name(record.get("type", "TXT")), record.get("ttl", _TTL)
        data = require_text(record.get("data", record.get("value")), f"{what}: the data")
        if type(ttl) is not int or ttl < 0:
            raise _refuse(f"{what}: the ttl must be a whole number of seconds, not {quoted(ttl)}.")
        if rtype != "TXT":
            try:
                rdata = dns.rdata.from_text("IN", rtype, data, origin=dns.name.root, relativize=False, idna_codec=IDNA)
            except (dns.exception.DNSException, ValueError):
                raise _refuse(f"{what}: {quoted(data)} is not {rtype} data as a zone file has it.") from None
            data = rdata.to_text().lower() if rtype == "CNAME" else rdata.to_text()
        self._dns.add(name, rtype, data, ttl)
        if record.get("file"):  # a builder's record brings its well-known file
            file = require_mapping(record["file"], f"{what}: the file")
            self._publish(file.get("url"), file.get("body"))

    def _publish(self, url: object, body: object) -> None:
        parts = callers_url(url, f"The document {quoted(url)}", any_http=True)
        if type(body) is int and 200 <= body <= 599:
            reply = Reply(body)
        elif isinstance(body, str | bytes):
            reply = Reply(200, body.encode() if isinstance(body, str) else body)
        elif isinstance(body, Mapping | list):
            reply = json_reply(body)
        else:
            raise _refuse(f"The document {quoted(url)} must be text, JSON or an HTTP status, not {quoted(body)}.")
        self._pages[parts.origin + parts.path] = reply

    def answer(self, method: str, url: str, accept: str | None) -> Reply:
        if accept == "application/dns-json":
            return Resolver(self._dns.resolve)(Incoming(method, url))
        parts = callers_url(url, "The request", any_http=True)
        return self._pages.get(parts.origin + parts.path) or Reply(404)


def mock_fetch(
    *,
    records: Sequence[Mapping[str, Any] | Data] = (),
    documents: Mapping[str, object] | None = None,
    zones: Sequence[str] = (),
    dnssec: bool = False,
) -> Fetch:
    """A `fetch` for `Client` that knows these records and documents, and nothing else.

    records: each `{name, type, data, ttl}`, or what a builder returns. The type is TXT unless given.
    documents: by URL, each text, JSON or an HTTP status.
    zones: the apexes of zones, where those are not a name's last two labels.
    dnssec: whether answers carry the AD flag.
    """
    internet = Internet(records, documents, zones, dnssec)

    async def fetch(request: Request) -> Response:
        reply = internet.answer(request.method, request.url, request.headers.get("Accept"))
        return Response(reply.status, reply.body, request.url, dict(reply.headers))

    return fetch


def answer_mock(
    request: Json | None, *, records: object = (), documents: object = None, zones: object = (), dnssec: bool = False
) -> Json | None:
    """The half of JavaScript's `mockFetch` that is here. Without a request, it only checks the options."""
    internet = Internet(records, documents, zones, dnssec)
    reply = request and internet.answer(**request)
    return (
        {"status": reply.status, "headers": reply.headers, "body": reply.body.decode()}
        if isinstance(reply, Reply)
        else None
    )


def _refuse(message: str) -> FingerpostError:
    return FingerpostError("invalid_input", message)
