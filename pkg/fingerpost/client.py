"""The one facade. It wires the protocols to the platform's transport and holds no protocol rule."""

from __future__ import annotations

import time
from collections.abc import Callable, Coroutine, Sequence
from functools import partial
from typing import Any, Self

from . import dnssec, doctor, namecoin as bit, net
from .core.errors import FingerpostError, require_callback, require_list, require_seconds
from .core.names import parse_name
from .core.result import Result
from .core.urls import callers_url
from .dat.calls import DatCalls
from .ddisa.calls import DdisaCalls
from .domainconnect.calls import DomainConnectCalls
from .namecoin.calls import NamecoinCalls
from .net.cache import Store
from .net.call import Network
from .net.doh import DEFAULT_PROVIDERS
from .net.rdata import type_name
from .net.tasks import stop
from .net.transport import Fetch
from .platform.choice import IN_PYODIDE, default_fetch, verify_signature
from .spp.calls import SppCalls


class Client(DdisaCalls, DatCalls, SppCalls, DomainConnectCalls, NamecoinCalls):
    """Asks what domains publish about themselves.

    providers: DoH JSON URLs in order of preference.
    timeout: seconds for one whole call, from when its turn comes.
    fetch: replaces the transport.
    cache: False turns all caching off.
    namecoin: where the values of Namecoin names come from.
    namecoin_rules: "ifa" follows IFA-0001 where it contradicts the original text.
    clock: returns Unix seconds; expiry reads no other time.
    store: keeps Dat's name cache beyond this client's life.
    public_only: refuses a published URL whose host has a private address. Set it on a server.
    validate: checks DNSSEC here, from the root's keys or from the given anchors.
    """

    def __init__(
        self,
        *,
        providers: Sequence[str] | None = None,
        timeout: float = 5,
        fetch: Fetch | None = None,
        cache: bool = True,
        namecoin: bit.SourceOption | None = None,
        namecoin_rules: bit.Rules = "text",
        clock: Callable[[], float] | None = None,
        store: Store | None = None,
        public_only: bool = False,
        validate: bool | dnssec.Validation = False,
    ) -> None:
        urls = DEFAULT_PROVIDERS if providers is None else tuple(dict.fromkeys(require_list(providers, "providers")))
        if not urls:
            raise FingerpostError("invalid_input", "providers must name at least one DoH JSON URL.")
        for url in urls:
            callers_url(url, "A provider")
        if not all(option is None or callable(option) for option in (fetch, clock)):
            raise FingerpostError("invalid_input", "fetch and clock must be functions.")
        if public_only and (fetch or IN_PYODIDE):
            cause = "a fetch of your own has to check them itself" if fetch else "Pyodide cannot see them"
            raise FingerpostError("invalid_input", f"public_only checks addresses, and {cause}.")
        self._own_fetch = None if fetch else default_fetch(bool(public_only))
        transport = fetch or self._own_fetch
        assert transport is not None
        self._net = Network(transport, urls, require_seconds(timeout, "The timeout"), clock or time.time, bool(cache))
        self._net.store = store if cache else None
        self._crypto = verify_signature
        self._use_namecoin(namecoin, namecoin_rules)
        if validate is not False and validate is not None:
            dnssec.validator.install(self._net, self._crypto, validate)

    async def lookup(self, name: str, type: str | int, *, refresh: bool = False) -> Result[net.lookup.Lookup]:
        """The DNS records of one type at a name. The root is "."."""
        is_root = isinstance(name, str) and name.strip() == "."
        owner, rtype = "." if is_root else parse_name(name, any_dns_name=True), type_name(type)
        return await self._remembered("dns", owner, lambda call: net.lookup.lookup(call, rtype), refresh, rtype)

    async def inspect(
        self,
        anything: str,
        *,
        refresh: bool = False,
        on_result: Callable[[Result[Any]], object] | None = None,
    ) -> doctor.Inspection:
        """Every protocol that applies, with findings for the owner. `on_result` gets each as it arrives."""
        resolvers: dict[str, Callable[[str], Coroutine[Any, Any, Result[Any]]]] = {
            "ddisa": partial(self.resolve_ddisa, refresh=refresh),
            "dat": partial(self.resolve_dat, refresh=refresh),
            "spp": partial(self.resolve_spp, refresh=refresh),
            "spp-registry": partial(self.resolve_spp_registry, refresh=refresh),
            "domain-connect": partial(self.resolve_domain_connect, refresh=refresh),
            "dns-host": partial(self.identify_dns_host, refresh=refresh),
            "namecoin": partial(self.resolve_namecoin, refresh=refresh),
        }
        listener = require_callback(on_result, "The listener")
        async with self._net.admission.place():
            return await doctor.inspection.inspect(anything, resolvers, partial(self._call, refresh=refresh), listener)

    async def clear_cache(self) -> None:
        """Forget every answer."""
        self._net.cache.clear()

    async def close(self) -> None:
        """Stop background work and close connections. Later calls raise `closed`."""
        self.closed = True
        await stop(list(self._net.background.values()))
        if self._own_fetch:
            await self._own_fetch.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
