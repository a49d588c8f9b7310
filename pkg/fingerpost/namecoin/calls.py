"""The Namecoin calls of the client."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.errors import FingerpostError
from ..core.result import Result
from ..net.client_base import ClientBase

if TYPE_CHECKING:
    from .export import NamecoinZone
    from .resolve import Namecoin
    from .source import Source, SourceOption


class NamecoinCalls(ClientBase):
    _source: Source | None = None

    def _use_namecoin(self, option: SourceOption) -> None:
        from .resolve import answer
        from .source import Source

        source = self._source = Source(option)
        self._net.roots["bit"] = lambda call, question: answer(call, source, question)

    async def resolve_namecoin(self, name: str, *, refresh: bool = False) -> Result[Namecoin]:
        """The records and the domain object at a `.bit` name."""
        from .resolve import parse_bit_name, resolve

        return await self._remembered("namecoin", parse_bit_name(name), lambda c: resolve(c, self._source), refresh)

    async def export_namecoin_zone(self, name: str) -> Result[NamecoinZone]:
        """Every record of the `.bit` domain that holds this name, and the same as a zone file."""
        from .export import export
        from .resolve import apex_of, parse_bit_name

        apex, source = apex_of(parse_bit_name(name)), self._source
        if source is None:
            raise FingerpostError("invalid_input", "DNS cannot list a zone; set the namecoin option to export one.")
        return await self._call("namecoin", apex).run(lambda call: export(call, source))
