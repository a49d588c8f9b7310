"""The `_spp` TXT record."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..core.crypto import from_base64url
from ..core.errors import quoted
from ..core.result import Finding, Refusal, info, invalid, softened, warning
from ..core.txt import txt_line

KEY_PREFIX = "ed25519:"
KNOWN_KEYS = ("did", "pk", "scopes", "policy")
FIELD_NAME = r"[A-Za-z0-9_-]+"

# Wider than the grammar by "." and "%", which did:web needs.
_DID = r"did:[a-z0-9]+:[A-Za-z0-9._%:-]+"
_SHAPE = "did=<DID>; pk=ed25519:<base64url key>; scopes=/*; policy=manual-verify"


class Claim(NamedTuple):
    """What the TXT record says."""

    did: str
    public_key: str
    scopes: tuple[str, ...]
    policy: str | None
    extensions: dict[str, str]


def choose(texts: Iterable[str], domain: str, findings: list[Finding]) -> Claim:
    """The domain's one claim. Records that name different identities cancel each other."""
    claims, refusals, hints = [], [], []
    for text in sorted(texts):
        try:
            if claim := parse(text, domain, findings):
                claims.append(claim)
            elif "".join(text.lower().split()).startswith("v=spp1"):
                message = f"{quoted(text)} is a federation record. It has no DID and no key, so it names nobody."
                hints.append(warning("spp_federation_record", message, txt_line(f"_spp.{domain}", _SHAPE)))
        except Refusal as refusal:
            refusals.append(refusal)
    if not claims and refusals:
        raise refusals[0]
    if not claims:
        raise Refusal("absent", info("no_record", f"_spp.{domain} has no SPP record."), *hints)
    if any(claim[:4] != claims[0][:4] for claim in claims):
        raise invalid(
            "spp_several_records",
            f"_spp.{domain} has {len(claims)} SPP records that disagree, and nothing says which one holds.",
            "Keep one record and delete the others.",
        )
    findings += (softened(f, "A second record is skipped. ") for r in refusals for f in r.findings)
    return claims[0]


def parse(text: str, domain: str, findings: list[Finding]) -> Claim | None:
    """Read one TXT text. None if it has neither `did` nor `pk`."""
    # The grammar lets white space alone separate pairs. People also put it around "=" and ",".
    tight = re.sub(r" (?=[=,])|(?<=[=,]) (?![\w-]{1,64} ?=)", "", " ".join(text.split()))
    pairs = [part.partition("=") for part in tight.replace(";", " ").split()]
    if not any(key.lower() in ("did", "pk") and equals for key, equals, _ in pairs):
        return None

    def refuse(code: str, message: str, mended: str = _SHAPE) -> Refusal:
        return invalid(code, message, txt_line(f"_spp.{domain}", mended))

    fields: dict[str, str] = {}
    for key, equals, value in pairs:
        key = key.lower() if key.lower() in KNOWN_KEYS else key
        if not equals or not re.fullmatch(FIELD_NAME, key):
            findings.append(warning("spp_stray_text", f"{quoted(key)} is not a key=value pair and is skipped."))
        elif fields.setdefault(key, value) != value and key in KNOWN_KEYS:
            raise refuse("spp_repeated_field", f"The record has two values for {key}.")
    for key in ("did", "pk", "scopes"):
        if not fields.get(key):
            raise refuse("spp_missing_field", f"The record has no {key}, which is required.")

    did, pk = fields["did"], fields["pk"]
    if not re.fullmatch(_DID, did) or did.endswith(":"):
        raise refuse("spp_bad_did", f"{quoted(did)} is not a DID such as did:key:z6Mk… or did:web:{domain}.")
    key = pk[len(KEY_PREFIX) :]
    if not pk.lower().startswith(KEY_PREFIX) or not is_public_key(key):
        mended = pk.rpartition(":")[2].rstrip("=").replace("+", "-").replace("/", "_")
        raise refuse(
            "spp_bad_key",
            f"{quoted(pk)} is not '{KEY_PREFIX}' and 32 bytes in base64url without padding.",
            text.replace(pk, KEY_PREFIX + mended) if is_public_key(mended) else _SHAPE,
        )
    scopes = tuple(scope for scope in fields["scopes"].split(",") if scope)
    if not scopes or not all(scope == "*" or scope.startswith("/") for scope in scopes):
        raise refuse("spp_bad_scope", f"Each scope in {quoted(fields['scopes'])} must start with / or be *.")
    if not fields.get("policy"):
        fix = txt_line(f"_spp.{domain}", text.rstrip("; ") + "; policy=manual-verify")
        findings.append(info("spp_no_policy", "The record should state an adoption policy.", fix))
    extensions = {name: value for name, value in fields.items() if name not in KNOWN_KEYS}
    return Claim(did, key, scopes, fields.get("policy") or None, extensions)


def is_public_key(text: object) -> bool:
    return len(from_base64url(text) or b"") == 32
