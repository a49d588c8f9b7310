"""The DDISA calls of the client."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..core.errors import require_text
from ..core.names import checked_host, parse_name, split_typed
from ..core.result import Result
from ..core.urls import callers_url, read_query
from ..net.call import Call
from ..net.client_base import ClientBase

if TYPE_CHECKING:
    from .assertion import Identity
    from .manifest import SpManifest
    from .record import Ddisa
    from .signin import SignInStart


class DdisaCalls(ClientBase):
    async def resolve_ddisa(self, address: str, *, refresh: bool = False) -> Result[Ddisa]:
        """The identity provider for an address or a domain."""
        from .resolve import resolve

        return await self._remembered("ddisa", parse_name(address), resolve, refresh)

    async def start_sign_in(self, address: str, *, client_id: str, redirect_uri: str) -> Result[SignInStart]:
        """The authorization URL at the address's identity provider, and what to keep until the return."""
        from . import signin
        from .failover import reachable_idp

        typed = split_typed(address)
        domain = checked_host(typed.host)
        hint = typed.local and require_text(f"{typed.local}@{domain}", "The address")
        require_text(client_id, "The client id")
        callers_url(redirect_uri, "The redirect URI")

        async def begin(call: Call) -> SignInStart:
            idp = await reachable_idp(call, lambda again: self._ddisa(call, again))
            return signin.start(idp, domain, client_id, redirect_uri, hint)

        return await self._call("ddisa", domain).run(begin)

    async def finish_sign_in(self, return_url: str, pending: Mapping[str, Any] | str) -> Result[Identity]:
        """Check the return, exchange its code and validate the assertion."""
        from . import signin

        kept, query = signin.read_pending(pending), read_query(return_url)

        async def end(call: Call) -> Identity:
            code = signin.read_return(query, kept)
            return await signin.finish(call, self._crypto, await self._ddisa(call), kept, code)

        return await self._call("ddisa", parse_name(kept["domain"])).run(end)

    async def verify_assertion(self, assertion: str, *, domain: str, client_id: str, nonce: str) -> Result[Identity]:
        """Validate an assertion that a browser hands to your server. `nonce` is the one you issued."""
        from . import signin
        from .assertion import check_issuer, read_jwt
        from .failover import idps_of
        from .idp import discover

        require_text(client_id, "The client id")
        require_text(nonce, "The nonce")

        async def check(call: Call) -> Identity:
            jwt = read_jwt(assertion)
            idp = await discover(call, check_issuer(jwt, idps_of(await self._ddisa(call)), call.name))
            return await signin.validate(call, self._crypto, idp, jwt, client_id, nonce)

        return await self._call("ddisa", parse_name(domain)).run(check)

    async def read_sp_manifest(self, origin: str) -> Result[SpManifest]:
        """How an app describes itself at `/.well-known/sp-manifest.json`."""
        from .manifest import read_manifest

        return await self._call("ddisa", parse_name(origin)).run(read_manifest)

    async def _ddisa(self, call: Call, again: bool = False) -> Ddisa:
        from .resolve import resolve

        return await self._step(call, "ddisa", resolve, again=again)
