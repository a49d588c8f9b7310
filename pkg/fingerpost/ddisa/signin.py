"""Step 8: the authorization code flow with PKCE."""

import secrets
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any, Literal, TypedDict, cast

from ..core import crypto
from ..core.errors import FingerpostError, quoted, require_mapping, require_text
from ..core.result import Data, Refusal, error, invalid
from ..core.text import load_object
from ..core.urls import query_string, with_query
from ..net.call import Call, http_refusal, read_object
from . import assertion
from .assertion import Identity
from .failover import idps_of
from .idp import Idp, Revision, discover, fetch_keys
from .record import Ddisa

PENDING_VERSION = 1
_NOTHING_KEPT = ("", "null", "undefined")  # what web storage makes of no value


class PendingSignIn(TypedDict):
    """Plain JSON to keep, privately, until the user comes back. It holds the domain but not the address."""

    version: Literal[1]
    domain: str
    idp: str
    revision: Revision
    clientId: str
    redirectUri: str
    state: str
    nonce: str
    codeVerifier: str


@dataclass(frozen=True)
class SignInStart(Data):
    """Keep `pending`, then send the user to `url`."""

    url: str
    pending: PendingSignIn = field(repr=False)


def start(idp: Idp, domain: str, client_id: str, redirect_uri: str, login_hint: str | None) -> SignInStart:
    state, nonce, verifier = (secrets.token_urlsafe(32) for _ in range(3))
    query = query_string(
        [
            ("response_type", "code"),
            *idp.client_fields(client_id).items(),
            ("redirect_uri", redirect_uri),
            ("state", state),
            ("nonce", nonce),
            ("code_challenge", crypto.to_base64url(sha256(verifier.encode()).digest())),
            ("code_challenge_method", "S256"),
            ("login_hint", login_hint),
        ]
    )
    pending = PendingSignIn(
        version=1,
        domain=domain,
        idp=idp.url,
        revision=idp.revision,
        clientId=client_id,
        redirectUri=redirect_uri,
        state=state,
        nonce=nonce,
        codeVerifier=verifier,
    )
    return SignInStart(with_query(idp.authorize, query), pending)


def read_pending(given: Any) -> PendingSignIn:
    what = "The pending sign-in"
    if given is None or given in _NOTHING_KEPT:
        message = (
            f"{what} is missing: it was finished already, as when the return page is reloaded, "
            "or it was started in another tab. Start the sign-in again."
        )
        raise FingerpostError("invalid_input", message)
    pending = load_object(given, what) if isinstance(given, str) else require_mapping(given, what)
    if pending.get("version") != PENDING_VERSION or pending.get("revision") not in ("first", "later"):
        raise FingerpostError("invalid_input", f"{what} is not one that start_sign_in (startSignIn) made.")
    for key in PendingSignIn.__annotations__.keys() - {"version"}:
        require_text(pending.get(key), f"{what}'s {key}")
    return cast(PendingSignIn, pending)


def read_return(query: dict[str, str], pending: PendingSignIn) -> str:
    """The authorization code, if the return belongs to this sign-in."""
    if not secrets.compare_digest(query.get("state", "").encode(), pending["state"].encode()):
        raise invalid("signin_state", "The return does not belong to this sign-in: its state differs.")
    if "iss" in query and not assertion.same_idp(query["iss"], pending["idp"]):
        raise invalid("assertion_issuer", f"The return is from {quoted(query['iss'])}, not {pending['idp']}.")
    if "error" in query:
        said = quoted(": ".join(filter(None, (query["error"], query.get("error_description")))), 200)
        finding = error("signin_refused", f"The identity provider answered {said}.")
        passing = query["error"] in ("server_error", "temporarily_unavailable")
        raise Refusal(
            "denied" if query["error"] == "access_denied" else "unreachable" if passing else "invalid",
            finding,
        )
    if not query.get("code"):
        raise invalid("signin_no_code", "The return has neither a code nor an error.")
    return query["code"]


async def finish(call: Call, backend: crypto.Backend, record: Ddisa, pending: PendingSignIn, code: str) -> Identity:
    # Checked against DNS before the code is sent anywhere, so that a forged `pending` gains nothing.
    if pending["idp"] not in idps_of(record):
        raise invalid("assertion_issuer", f"{quoted(pending['idp'])} is not the identity provider of {call.name}.")
    idp = await discover(call, pending["idp"], pending["revision"])
    body = {
        "grant_type": "authorization_code",
        "code": code,
        "code_verifier": pending["codeVerifier"],
        "redirect_uri": pending["redirectUri"],
        **idp.client_fields(pending["clientId"]),
    }
    response = await call.post(idp.token, body)
    if response.status >= 500 or response.status == 429:
        raise http_refusal(response)
    if response.status >= 300:
        message = (
            f"{idp.url} refused the code (HTTP {response.status}). "
            "It may have expired or be used up, as when the return page is reloaded."
        )
        raise invalid("signin_code_refused", message, "Start the sign-in again.")
    jwt = assertion.read_jwt(read_object(response).get("assertion"))
    assertion.check_issuer(jwt, [idp.url], call.name)
    return await validate(call, backend, idp, jwt, pending["clientId"], pending["nonce"])


async def validate(
    call: Call, backend: crypto.Backend, idp: Idp, jwt: assertion.Jwt, client_id: str, nonce: str
) -> Identity:
    await assertion.check_signature(backend, jwt, await fetch_keys(call, idp))
    subject = assertion.check_claims(
        jwt.claims,
        domain=call.name,
        client_id=client_id,
        nonce=nonce,
        # EdDSA marks the later revision's software, with or without a configuration.
        needs_actor=idp.revision == "first" and jwt.header["alg"] == "ES256",
        now=call.now(),
    )
    return Identity(subject, idp.url, jwt.claims, jwt.text, call.name)
