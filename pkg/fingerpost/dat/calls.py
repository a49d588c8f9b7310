"""The Dat call of the client."""

from __future__ import annotations

from .. import dat
from ..core.result import Result
from ..net.client_base import ClientBase


class DatCalls(ClientBase):
    async def resolve_dat(self, url: str, *, refresh: bool = False) -> Result[dat.Dat]:
        """The key for a Dat URL, a name or a key."""
        name, suffix, scheme = dat.record.parse_url(url)
        # Not `_remembered`: DEP-0005 has a cache of its own.
        return await self._call("dat", name, refresh=refresh).run(dat.resolve.resolve, scheme, suffix)
