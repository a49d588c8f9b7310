"""DNSSEC (RFC 4035 and 5155): pure checks of signatures and denials, and the walk that asks for a chain."""

from typing import TYPE_CHECKING

from ..core.lazy import door

if TYPE_CHECKING:
    from . import validator as validator
    from .policy import Validation as Validation
else:
    __getattr__, __dir__, __all__ = door(__name__, {".policy": "Validation", ".validator": ""})
