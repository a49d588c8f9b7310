"""Our use of libraries that take too long to download or import for every start."""

from typing import TYPE_CHECKING

from ..lazy import door

if TYPE_CHECKING:
    from . import idn as idn, percent as percent, rdata as rdata, suffixes as suffixes, unicode as unicode
else:
    __getattr__, __dir__, __all__ = door(
        __name__, {".idn": "", ".percent": "", ".rdata": "", ".suffixes": "", ".unicode": ""}
    )
