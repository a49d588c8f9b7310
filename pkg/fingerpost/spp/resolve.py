"""Resolving a publisher or a registry: DNS in one round, the documents that it calls for in a second."""

from dataclasses import dataclass
from typing import Literal

from ..core.result import Data, Json, Refusal, error, softened, warning
from ..net.call import INCOMPLETE_SECONDS, Call
from ..net.reply import Answer
from ..net.tasks import Tasks
from . import did
from .document import check_publisher, check_registry, document_url, names_identity
from .record import Claim, choose
from .services import Services, read_services

Trust = Literal["dnssec+https", "https", "txt-only"]

_BOGUS = "The domain's DNSSEC signatures do not validate."
_BOGUS_FIX = "Sign the zone again, or remove its DS record at the registrar."


@dataclass(frozen=True)
class Spp(Data):
    """A publisher or a registry. `public_key` is bare base64url; `document` is its well-known file, whole."""

    did: str
    did_verified: bool
    public_key: str
    scopes: tuple[str, ...]
    policy: str | None
    extensions: dict[str, str]
    trust: Trust
    document: Json | None
    services: Services


async def resolve(call: Call, *, registry: bool = False) -> Spp:
    async with Tasks() as tasks:
        record = tasks.start(_ask_record(call))
        extras = call.part()
        srv = tasks.start(_ask_service(extras, f"_spp._tcp.{call.name}", "SRV"))
        https = tasks.start(_ask_service(extras, call.name, "HTTPS"))
        answer, bogus = await record
        call.rely_on(answer)
        try:
            claim = choose(answer.texts, call.name, call.findings)
        except Refusal:
            if bogus:
                raise _unconfirmed() from None
            raise
        fetching = tasks.start(_ask_document(call, document_url(call.name, registry=registry)))
        verified = await _check_did(call, claim)
        document = await fetching
        if document is not None:
            (check_registry if registry else check_publisher)(document, claim, call.findings)
        if bogus:
            if document is None or not names_identity(document, registry=registry, did_verified=verified):
                raise _unconfirmed()
            call.findings.append(warning("dnssec_bogus", f"{_BOGUS} HTTPS confirms the record.", _BOGUS_FIX))
        services = read_services(await srv, await https)

    call.findings += extras.findings
    if extras.expires_at is not None:
        call.expire_by(extras.expires_at)
    trust: Trust = "txt-only" if document is None else "dnssec+https" if answer.dnssec else "https"
    return Spp(
        claim.did,
        verified,
        claim.public_key,
        claim.scopes,
        claim.policy,
        claim.extensions,
        trust,
        document,
        services,
    )


def _unconfirmed() -> Refusal:
    return Refusal("unreachable", error("dnssec_bogus", f"{_BOGUS} Nothing else confirms a record.", _BOGUS_FIX))


async def _ask_record(call: Call) -> tuple[Answer, bool]:
    """The TXT answer, and whether it could only be had with validation turned off."""
    name = f"_spp.{call.name}"
    try:
        return await call.dns(name, "TXT"), False
    except Refusal as refusal:
        if "dns_servfail" not in refusal.codes or call.net.validator:  # which has asked with cd=1 already
            raise
        try:
            return await call.dns(name, "TXT", unchecked=True), True
        except Refusal:
            raise refusal from None


def _do_without(call: Call, refusal: Refusal) -> None:
    if refusal.status == "unreachable":
        call.expire_by(call.now() + INCOMPLETE_SECONDS)


async def _ask_service(call: Call, name: str, rtype: str) -> Answer:
    try:
        answer = await call.dns(name, rtype)
    except Refusal as refusal:
        _do_without(call, refusal)
        message = f"The {rtype} records are unknown. {refusal.findings[0].message}"
        call.findings.append(warning("spp_services_unknown", message))
        return Answer()
    # The absence of an optional record does not shorten the life of the identity.
    if answer.records:
        call.expire_by(answer.expires_at)
    return answer


async def _ask_document(call: Call, url: str) -> Json | None:
    try:
        return await call.get_object(url)
    except Refusal as refusal:
        _do_without(call, refusal)
        message = f"{url} is unavailable, so only the TXT record vouches for this identity."
        fix = None if refusal.status == "unreachable" else f"Serve the document as JSON at {url}."
        call.findings.append(warning("spp_txt_only", message, fix))
        call.findings += map(softened, refusal.findings)
        return None


async def _check_did(call: Call, claim: Claim) -> bool:
    try:
        await did.check(call, claim.did, claim.public_key)
    except Refusal as refusal:
        if refusal.status == "invalid":
            raise
        _do_without(call, refusal)
        call.findings += map(softened, refusal.findings)
        return False
    return True
