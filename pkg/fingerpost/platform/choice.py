"""Which transport and which crypto back end this platform gets."""

import sys
from typing import Protocol

from .. import platform
from ..core.crypto import PublicKey
from ..core.errors import FingerpostError
from ..net.transport import Request, Response

IN_PYODIDE = sys.platform == "emscripten"


class OwnFetch(Protocol):
    async def __call__(self, request: Request) -> Response: ...

    async def close(self) -> None: ...


def default_fetch(public_only: bool = False) -> OwnFetch:
    return platform.browser_fetch.BrowserFetch() if IN_PYODIDE else platform.native_fetch.NativeFetch(public_only)


async def verify_signature(algorithm: str, key: PublicKey, data: bytes, signature: bytes) -> bool:
    """Use `cryptography` on CPython. In Pyodide use it if it is loaded, or if WebCrypto is missing."""
    if IN_PYODIDE and "cryptography" not in sys.modules:
        try:
            return await platform.browser_crypto.verify(algorithm, key, data, signature)
        except NotImplementedError:
            if not await platform.browser_crypto.load_cryptography():
                raise FingerpostError(
                    "crypto_unavailable",
                    f"This browser has no WebCrypto for {algorithm}. It needs a page served over https.",
                ) from None
    return await platform.native_crypto.verify(algorithm, key, data, signature)
