"""Guarded HTTPS, DoH JSON and the cache, over a transport that the platform supplies."""

from typing import TYPE_CHECKING

from ..core.lazy import door

if TYPE_CHECKING:
    from . import lookup as lookup
else:
    __getattr__, __dir__, __all__ = door(__name__, {".lookup": ""})
