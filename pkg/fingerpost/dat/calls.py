"""The Dat call of the client."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.result import Result
from ..net.client_base import ClientBase

if TYPE_CHECKING:
    from .resolve import Dat


class DatCalls(ClientBase):
    async def resolve_dat(self, url: str, *, refresh: bool = False) -> Result[Dat]:
        """The key for a Dat URL, a name or a key."""
        from .record import parse_url
        from .resolve import resolve

        name, suffix = parse_url(url)
        # Not `_remembered`: DEP-0005 has a cache of its own.
        return await self._call("dat", name, refresh=refresh).run(lambda call: resolve(call, suffix))
