"""The Namecoin calls of the client."""

from __future__ import annotations

from .. import namecoin
from ..core.errors import FingerpostError, quoted
from ..core.result import Result
from ..net.client_base import ClientBase


class NamecoinCalls(ClientBase):
    _source: namecoin.source.Source | None = None

    def _use_namecoin(self, option: namecoin.SourceOption | None, rules: namecoin.Rules) -> None:
        if rules not in ("text", "ifa"):
            raise FingerpostError("invalid_input", f"The Namecoin rules must be 'text' or 'ifa', not {quoted(rules)}.")
        if option is None:
            return
        source = self._source = namecoin.source.Source(option, rules)
        self._net.roots["bit"] = lambda call, question: namecoin.resolve.answer(call, source, question)

    async def resolve_namecoin(self, name: str, *, refresh: bool = False) -> Result[namecoin.Namecoin]:
        """The records and the domain object at a `.bit` name."""
        return await self._remembered(
            "namecoin",
            namecoin.resolve.parse_bit_name(name),
            lambda c: namecoin.resolve.resolve(c, self._source),
            refresh,
        )

    async def export_namecoin_zone(self, name: str) -> Result[namecoin.NamecoinZone]:
        """Every record of the `.bit` domain that holds this name, and the same as a zone file."""
        apex, source = namecoin.hosts.apex_of(namecoin.resolve.parse_bit_name(name)), self._source
        if source is None:
            raise FingerpostError("invalid_input", "DNS cannot list a zone; set the namecoin option to export one.")
        return await self._call("namecoin", apex).run(lambda call: namecoin.export.export(call, source))
