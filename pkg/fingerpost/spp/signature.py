"""Checking a publisher's signature with the key that its domain publishes."""

from dataclasses import dataclass
from typing import Any

import rfc8785

from ..core import crypto, deferred
from ..core.errors import FingerpostError, require_text
from ..core.result import Data, invalid
from .resolve import Spp, Trust
from .scopes import in_spp_scope


@dataclass(frozen=True)
class SppSignature(Data):
    """A signature that holds, and how far the key behind it can be trusted."""

    trust: Trust
    did: str
    did_verified: bool


def signed_bytes(data: Any) -> bytes:
    """Bytes as they are, text as UTF-8, and any other JSON value in its canonical form (RFC 8785)."""
    try:
        if isinstance(data, bytes | bytearray | memoryview):
            return bytes(data)
        return data.encode() if isinstance(data, str) else rfc8785.dumps(_as_doubles(data))
    except (ValueError, RecursionError, OverflowError) as problem:
        raise FingerpostError("invalid_data", f"The data has no canonical form: {problem}.") from None


def signed_forms(data: Any) -> list[bytes]:
    """What the publisher may have signed. The protocol's signing rules bring the strings of JSON to NFC first."""
    forms = [signed_bytes(data)]
    if isinstance(data, dict | list | tuple) and not forms[0].isascii():
        forms.append(signed_bytes(_composed(data)))
    return list(dict.fromkeys(forms))


def _composed(value: Any) -> Any:
    if isinstance(value, dict):
        keys = [_composed(key) for key in value]
        # If two keys became one, a member would go unsigned.
        return dict(zip(keys if len(set(keys)) == len(keys) else value, map(_composed, value.values()), strict=True))
    if isinstance(value, list | tuple):
        return [_composed(item) for item in value]
    return deferred.unicode.composed(value) if isinstance(value, str) else value


def _as_doubles(value: Any) -> Any:
    """JavaScript's 1e20 reaches Python as an integer, which rfc8785 refuses although it is a double."""
    if isinstance(value, dict):
        return {key: _as_doubles(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_doubles(item) for item in value]
    if type(value) is int and abs(value) >= 2**53 and rfc8785.dumps(float(value)) == b"%d" % value:
        return float(value)
    return value


def signature_bytes(signature: str | bytes) -> bytes:
    """Empty if it is not base64url, which then fails like any other wrong signature."""
    if isinstance(signature, bytes):
        return signature
    return crypto.from_base64url(require_text(signature, "The signature").strip().rstrip("=")) or b""


async def verify(
    backend: crypto.Backend, publisher: Spp, domain: str, forms: list[bytes], signature: bytes, url: str | None
) -> SppSignature:
    key = {"kty": "OKP", "crv": "Ed25519", "x": publisher.public_key}
    try:
        holds = any([await crypto.verify(backend, "EdDSA", key, form, signature) for form in forms])
    except FingerpostError as problem:
        if problem.code != "invalid_key":
            raise
        holds = False
    if not holds:
        raise invalid("bad_signature", f"The signature was not made over this data with the key of {domain}.")
    if url is not None and not in_spp_scope(url, domain=domain, scopes=publisher.scopes):
        raise invalid("spp_out_of_scope", f"The signature holds, but the URL is outside the scopes of {domain}.")
    return SppSignature(publisher.trust, publisher.did, publisher.did_verified)
