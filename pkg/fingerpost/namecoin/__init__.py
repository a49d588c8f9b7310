"""Namecoin: the records of a `.bit` name, from the JSON values of Namecoin names."""

from typing import TYPE_CHECKING

from ..core.lazy import door

if TYPE_CHECKING:
    from ..core.result import Record as Record
    from . import export as export, hosts as hosts, resolve as resolve, source as source
    from .export import NamecoinZone as NamecoinZone
    from .resolve import Namecoin as Namecoin
    from .source import Rules as Rules, SourceOption as SourceOption
else:
    __getattr__, __dir__, __all__ = door(
        __name__,
        {
            "..core.result": "Record",
            ".export": "NamecoinZone",
            ".hosts": "",
            ".resolve": "Namecoin",
            ".source": "Rules SourceOption",
        },
    )
