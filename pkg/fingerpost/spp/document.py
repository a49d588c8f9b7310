"""The publisher's and the registry's well-known documents, held against the TXT record."""

from typing import Any

from ..core.errors import quoted
from ..core.result import Finding, Json, invalid, warning
from .did import key_of_jwk
from .record import Claim


def document_url(domain: str, *, registry: bool = False) -> str:
    return f"https://{domain}/.well-known/" + ("spp/registry.json" if registry else "spp.json")


def check_publisher(document: Json, claim: Claim, findings: list[Finding]) -> None:
    _check_version(document, "spp.json", findings)
    _require(document, "spp.json", "publisher.did", str)
    _require(document, "spp.json", "publisher.publicKeyJwk", dict)
    _check_identity(document["publisher"], "spp.json", claim)
    _require(document, "spp.json", "endpoints.sitemap", str)
    _require(document, "spp.json", "endpoints.content", str)


def check_registry(document: Json, claim: Claim, findings: list[Finding]) -> None:
    _check_version(document, "registry.json", findings)
    _require(document, "registry.json", "registry.name", str)
    _require(document, "registry.json", "registry.operator", str, dict)
    _check_identity(document["registry"], "registry.json", claim)
    beside = "endpoints" in document and "endpoints" not in document["registry"]
    endpoints = "endpoints" if beside else "registry.endpoints"
    for name in ("api", "harvest", "transparency_log"):
        _require(document, "registry.json", f"{endpoints}.{name}", str, dict)


def names_identity(document: Json, *, registry: bool) -> bool:
    """Whether a checked document vouches for the record. A registry's need not name a DID or a key."""
    return not registry or any(document["registry"].get(key) for key in ("did", "publicKeyJwk"))


def _at(document: Json, path: str) -> Any:
    value: Any = document
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _require(document: Json, file: str, path: str, *kinds: type) -> None:
    value = _at(document, path)
    if not value or not isinstance(value, kinds):
        raise invalid(
            "spp_document_incomplete",
            f"{file} lacks {path}, or it has the wrong type.",
            f"Add {path} to {file}.",
        )


def _check_version(document: Json, file: str, findings: list[Finding]) -> None:
    _require(document, file, "protocolVersion", str)
    version = document["protocolVersion"]
    if version.partition(".")[0] != "1":
        message = f"{file} has protocol version {quoted(version)} and is read as 1.0."
        findings.append(warning("spp_unknown_version", message))


def _check_identity(party: Json, file: str, claim: Claim) -> None:
    if party.get("did") not in (None, claim.did):
        message = f"{file} names {quoted(party['did'])}, but DNS names {claim.did}. Update both together."
        raise invalid("spp_document_mismatch", message, f'"did": "{claim.did}"')
    if party.get("publicKeyJwk") is not None and key_of_jwk(party["publicKeyJwk"]) != claim.public_key:
        raise invalid(
            "spp_document_mismatch",
            f"The key in {file} is not the Ed25519 key in DNS. Update both together.",
            f'"publicKeyJwk": {{"kty": "OKP", "crv": "Ed25519", "x": "{claim.public_key}"}}',
        )
