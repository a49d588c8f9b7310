"""The SPP calls of the client."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core.names import parse_name
from ..core.result import Result
from ..net.call import Call
from ..net.client_base import ClientBase

if TYPE_CHECKING:
    from .resolve import Spp
    from .signature import SppSignature


class SppCalls(ClientBase):
    async def resolve_spp(self, domain: str, *, refresh: bool = False) -> Result[Spp]:
        """A domain's publisher identity."""
        from .resolve import resolve

        return await self._remembered("spp", parse_name(domain), resolve, refresh)

    async def resolve_spp_registry(self, domain: str, *, refresh: bool = False) -> Result[Spp]:
        """A domain's identity as a registry, with `registry.json` as its document."""
        from .resolve import resolve

        return await self._remembered("spp-registry", parse_name(domain), lambda c: resolve(c, registry=True), refresh)

    async def verify_spp_signature(
        self, domain: str, data: Any, signature: str | bytes, *, url: str | None = None
    ) -> Result[SppSignature]:
        """Whether the domain's key signed `data`: bytes, text, or JSON in its canonical form.

        With `url`, that must also lie within the publisher's scopes.
        """
        from .resolve import resolve
        from .signature import signature_bytes, signed_bytes, verify

        message, raw = signed_bytes(data), signature_bytes(signature)

        async def check(call: Call) -> SppSignature:
            return await verify(self._crypto, await self._step(call, "spp", resolve), call.name, message, raw, url)

        return await self._call("spp", parse_name(domain)).run(check)
