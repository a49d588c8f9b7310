"""The SPP calls of the client."""

from __future__ import annotations

from typing import Any

from .. import spp
from ..core.names import parse_name
from ..core.result import Result
from ..net.call import Call
from ..net.client_base import ClientBase
from ..net.reuse import step


class SppCalls(ClientBase):
    async def resolve_spp(self, domain: str, *, refresh: bool = False) -> Result[spp.Spp]:
        """A domain's publisher identity."""
        return await self._remembered("spp", parse_name(domain), spp.resolve.resolve, refresh)

    async def resolve_spp_registry(self, domain: str, *, refresh: bool = False) -> Result[spp.Spp]:
        """A domain's identity as a registry, with `registry.json` as its document."""
        return await self._remembered(
            "spp-registry", parse_name(domain), lambda c: spp.resolve.resolve(c, registry=True), refresh
        )

    async def verify_spp_signature(
        self, domain: str, data: Any, signature: str | bytes, *, url: str | None = None
    ) -> Result[spp.SppSignature]:
        """Whether the domain's key signed `data`: bytes, text, or JSON in its canonical form.

        With `url`, that must also lie within the publisher's scopes.
        """
        forms, raw = spp.signature.signed_forms(data), spp.signature.signature_bytes(signature)

        async def check(call: Call) -> spp.SppSignature:
            return await spp.signature.verify(
                self._crypto, await step(call, spp.resolve.resolve), call.name, forms, raw, url
            )

        return await self._call("spp", parse_name(domain)).run(check)
