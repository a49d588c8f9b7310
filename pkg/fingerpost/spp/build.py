"""Writing a publisher's record and its well-known document."""

import json
import re
from collections.abc import Mapping, Sequence

from ..core.crypto import to_base64url
from ..core.errors import FingerpostError, quoted, require_list, require_mapping, require_text
from ..core.names import parse_name
from ..core.result import Refusal
from ..core.txt import BuiltRecord, WellKnownFile, build_txt
from .did import did_key
from .document import document_url
from .record import FIELD_NAME, KEY_PREFIX, KNOWN_KEYS, Claim, is_public_key, parse


def build_spp_record(
    domain: str,
    *,
    public_key: str | bytes,
    scopes: Sequence[str] = ("/*",),
    policy: str | None = "manual-verify",
    did: str | None = None,
    extensions: Mapping[str, str] | None = None,
    name: str | None = None,
    sitemap: str | None = None,
    content: str | None = None,
    ttl: int = 3600,
) -> BuiltRecord:
    """The record and `spp.json` for an Ed25519 key, raw or in base64url. The DID defaults to its did:key."""
    domain = parse_name(domain)
    key = to_base64url(public_key) if isinstance(public_key, bytes) else require_text(public_key, "The key")
    key = key.strip().removeprefix(KEY_PREFIX).rstrip("=").replace("+", "-").replace("/", "_")
    if not is_public_key(key):
        raise FingerpostError("invalid_input", "The key must be the 32 bytes of an Ed25519 public key.")
    did = did_key(key) if did is None else require_text(did, "The DID")
    if did.startswith("did:key:") and did != did_key(key):
        raise FingerpostError("invalid_input", f"That DID has another key; this key's is {did_key(key)}.")
    extra = dict(require_mapping(extensions or {}, "The extensions"))
    for field in extra:
        if not isinstance(field, str) or not re.fullmatch(FIELD_NAME, field) or field.lower() in KNOWN_KEYS:
            raise FingerpostError("invalid_input", f"{quoted(field)} cannot name an extension.")
    claim = Claim(did, key, tuple(require_list(scopes, "The scopes")), policy, extra)
    text = _text(claim)
    try:
        if parse(text, domain, []) != claim:
            raise FingerpostError("invalid_input", "A scope cannot be empty or hold a comma.")
    except Refusal as refusal:
        raise FingerpostError("invalid_input", refusal.findings[0].message) from None

    document = {
        "protocolVersion": "1.0",
        "publisher": {
            "name": require_text(name or domain, "The name"),
            "id": f"publisher:{domain}",
            "did": did,
            "uri": f"https://{domain}",
            "publicKeyJwk": {"kty": "OKP", "crv": "Ed25519", "x": key},
        },
        "endpoints": {
            "sitemap": require_text(sitemap or f"https://{domain}/spp/sitemap.json", "The sitemap"),
            "content": require_text(content or f"https://{domain}/spp/content/", "The content URL"),
        },
    }
    file = WellKnownFile(document_url(domain), json.dumps(document, indent=2) + "\n")
    return build_txt("_spp", domain, text, ttl, file)


def _text(claim: Claim) -> str:
    fields = {"did": claim.did, "pk": KEY_PREFIX + claim.public_key, "scopes": ",".join(claim.scopes)}
    if claim.policy is not None:
        fields["policy"] = claim.policy
    fields |= claim.extensions
    for field, value in fields.items():
        if not isinstance(value, str) or not re.fullmatch(r"[!-:<-~]+", value):
            message = f"The {field} {quoted(value)} must be visible ASCII with no space or semicolon."
            raise FingerpostError("invalid_input", message)
    return "; ".join(f"{field}={value}" for field, value in fields.items())
