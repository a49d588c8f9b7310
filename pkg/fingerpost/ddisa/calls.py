"""The DDISA calls of the client."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .. import ddisa
from ..core.errors import require_text
from ..core.names import checked_host, parse_name, split_typed
from ..core.result import Result
from ..core.urls import callers_url, read_query
from ..net.call import Call
from ..net.client_base import ClientBase
from ..net.reuse import step


class DdisaCalls(ClientBase):
    async def resolve_ddisa(self, address: str, *, refresh: bool = False) -> Result[ddisa.Ddisa]:
        """The identity provider for an address or a domain."""
        return await self._remembered("ddisa", parse_name(address), ddisa.resolve.resolve, refresh)

    async def start_sign_in(self, address: str, *, client_id: str, redirect_uri: str) -> Result[ddisa.SignInStart]:
        """The authorization URL at the address's identity provider, and what to keep until the return."""
        typed = split_typed(address)
        domain = checked_host(typed.host)
        hint = typed.local and require_text(f"{typed.local}@{domain}", "The address")
        require_text(client_id, "The client id")
        callers_url(redirect_uri, "The redirect URI")

        async def begin(call: Call) -> ddisa.SignInStart:
            idp = await ddisa.failover.reachable_idp(call, lambda again: self._ddisa(call, again))
            return ddisa.signin.start(idp, domain, client_id, redirect_uri, hint)

        return await self._call("ddisa", domain).run(begin)

    async def finish_sign_in(self, return_url: str, pending: Mapping[str, Any] | str) -> Result[ddisa.Identity]:
        """Check the return, exchange its code and validate the assertion."""
        kept, query = ddisa.signin.read_pending(pending), read_query(return_url)

        async def end(call: Call) -> ddisa.Identity:
            code = ddisa.signin.read_return(query, kept)
            return await ddisa.signin.finish(call, self._crypto, await self._ddisa(call), kept, code)

        return await self._call("ddisa", parse_name(kept["domain"])).run(end)

    async def verify_assertion(
        self, assertion: str, *, domain: str, client_id: str, nonce: str
    ) -> Result[ddisa.Identity]:
        """Validate an assertion that a browser hands to your server. `nonce` is the one you issued."""
        require_text(client_id, "The client id")
        require_text(nonce, "The nonce")

        async def check(call: Call) -> ddisa.Identity:
            jwt = ddisa.assertion.read_jwt(assertion)
            idp = await ddisa.idp.discover(
                call, ddisa.assertion.check_issuer(jwt, ddisa.failover.idps_of(await self._ddisa(call)), call.name)
            )
            return await ddisa.signin.validate(call, self._crypto, idp, jwt, client_id, nonce)

        return await self._call("ddisa", parse_name(domain)).run(check)

    async def read_sp_manifest(self, origin: str) -> Result[ddisa.SpManifest]:
        """How an app describes itself in its client metadata, or else in its manifest."""
        return await self._call("ddisa", parse_name(origin)).run(ddisa.manifest.read_manifest)

    async def _ddisa(self, call: Call, again: bool = False) -> ddisa.Ddisa:
        return await step(call, ddisa.resolve.resolve, again=again)
