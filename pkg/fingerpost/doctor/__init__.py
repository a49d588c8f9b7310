"""`inspect`: every protocol at once, with the advice that a domain's owner needs."""

from typing import TYPE_CHECKING

from ..core.lazy import door

if TYPE_CHECKING:
    from . import inspection as inspection
    from .inspection import Inspection as Inspection
else:
    __getattr__, __dir__, __all__ = door(__name__, {".inspection": "Inspection"})
