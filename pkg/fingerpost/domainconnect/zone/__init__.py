"""Zones: files, conflicts, merging, applying and reverting, and template state."""

from typing import TYPE_CHECKING

from ...core.lazy import door

if TYPE_CHECKING:
    from . import zonefile as zonefile
else:
    __getattr__, __dir__, __all__ = door(__name__, {".zonefile": ""})
