"""What the client needs and differs by platform: the transport and the crypto back end."""

from typing import TYPE_CHECKING

from ..core.lazy import door

if TYPE_CHECKING:
    from . import (
        browser_crypto as browser_crypto,
        browser_fetch as browser_fetch,
        native_crypto as native_crypto,
        native_fetch as native_fetch,
    )
else:
    __getattr__, __dir__, __all__ = door(
        __name__, {".browser_crypto": "", ".browser_fetch": "", ".native_crypto": "", ".native_fetch": ""}
    )
