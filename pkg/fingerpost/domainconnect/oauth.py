"""The OAuth flow (4.3).

A hostile domain can publish any settings, so tokens and secrets go only to the API URL that the
caller pinned. They travel in headers and bodies, which no trace or cache holds, and are blanked
out of whatever the provider says back.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from ..core.errors import FingerpostError, quoted, require_text
from ..core.result import Data, Finding, Json, Refusal, TraceEntry, error, invalid, unreachable
from ..core.text import load_object, whole_number
from ..core.urls import callers_url, query_string
from ..net.call import Call
from ..net.transport import Response
from .sync import Pairs, check_names_free
from .template.reading import Template
from .template.variables import RESERVED, read_params

Outcome = Literal["done", "conflict", "unauthorized", "unsupported", "rejected", "unreachable"]

APPLY_RESERVED = ("force", "instanceId")
_CONSENT_RESERVED = (*RESERVED, "client_id", "response_type", "scope")
_FAILURES: dict[int, tuple[Outcome, str, str]] = {
    401: ("unauthorized", "dc_token_rejected", "Refresh the token; if that fails, ask for consent again."),
    409: ("conflict", "dc_conflict", "Ask the owner, then apply again with force."),
    501: ("unsupported", "dc_not_implemented", "Ask the owner to make the change by hand."),
}


@dataclass(frozen=True)
class Tokens(Data):
    access_token: str = field(repr=False)
    refresh_token: str | None = field(repr=False)
    expires_in: int | None


@dataclass(frozen=True)
class Conflict(Data):
    type: str
    host: str
    data: str


@dataclass(frozen=True)
class ApiReply(Data):
    """What became of an apply or a revert. After "unreachable" the change may or may not have been made."""

    outcome: Outcome
    conflicts: tuple[Conflict, ...]
    findings: tuple[Finding, ...]
    trace: tuple[TraceEntry, ...]


def pinned(api_url: str) -> str:
    parts = callers_url(api_url, "The API URL")
    if "?" in parts.rest or "#" in parts.rest:
        raise FingerpostError("invalid_input", "The API URL may have neither a query nor a fragment.")
    return parts.origin + parts.rest.rstrip("/")


def consent_url(prefix: str, templates: Sequence[Template], params: Json, pairs: Pairs) -> str:
    """Values for the templates' variables are optional here; they help the provider to see conflicts."""
    given = list(dict.fromkeys(name for t in templates for name in t.variables if name in params))
    check_names_free(given, _CONSENT_RESERVED)
    scope = " ".join(template.service_id for template in templates)
    query = query_string([*pairs, ("response_type", "code"), ("scope", scope), *read_params(params, given).items()])
    return f"{prefix.rstrip('/')}/v2/domainTemplates/providers/{templates[0].provider_id}?{query}"


async def request_tokens(call: Call, api_url: str, fields: dict[str, str | None]) -> Tokens:
    body = {name: require_text(value, name) for name, value in fields.items() if value is not None}
    secrets = [body[name] for name in ("code", "refresh_token", "client_secret") if name in body]
    response = await call.post(f"{api_url}/v2/oauth/access_token", body, trusted=True)
    reply = _body(response)
    if response.status >= 500 or response.status == 429:
        raise unreachable("http_error", _said(response, secrets))
    if not 200 <= response.status < 300:
        raise Refusal("denied", error("dc_grant_refused", _said(response, secrets), "Ask for consent again."))
    access, refresh = reply.get("access_token"), reply.get("refresh_token")
    if not access or not isinstance(access, str) or str(reply.get("token_type", "bearer")).lower() != "bearer":
        raise invalid("document_malformed", "The provider's reply has no bearer access_token.")
    refresh = refresh if isinstance(refresh, str) and refresh else body.get("refresh_token")
    return Tokens(access, refresh, whole_number(reply.get("expires_in"), 2**53))


async def change(call: Call, url: str, pairs: Pairs, access_token: str) -> ApiReply:
    token = require_text(access_token, "The access token")
    if not (token.isascii() and token.isprintable()) or " " in token:
        raise FingerpostError("invalid_input", "The access token must be visible ASCII.")
    sent = await call.run(lambda _: call.post(f"{url}?{query_string(pairs)}", {}, token=token, trusted=True))
    response = sent.value
    if response is None:
        return ApiReply("unreachable", (), sent.findings, sent.trace)
    if 200 <= response.status < 300:
        return ApiReply("done", (), (), sent.trace)
    passing = response.status >= 500 or response.status == 429
    otherwise: tuple[Outcome, str, None] = ("unreachable" if passing else "rejected", "http_error", None)
    outcome, code, fix = _FAILURES.get(response.status, otherwise)
    listed = _body(response).get("records") if outcome == "conflict" else None
    conflicts = tuple(
        Conflict(*(_blank(str(record.get(key, "")), [token]) for key in ("type", "host", "data")))
        for record in (listed if isinstance(listed, list) else ())
        if isinstance(record, dict)
    )
    return ApiReply(outcome, conflicts, (error(code, _said(response, [token]), fix),), sent.trace)


def _body(response: Response) -> Json:
    try:
        return load_object(response.body, "The reply")
    except FingerpostError:
        return {}


def _blank(text: str, secrets: list[str]) -> str:
    for secret in secrets:
        text = text.replace(secret, "[hidden]")
    return text


def _said(response: Response, secrets: list[str]) -> str:
    body = _body(response)
    words = [body[key] for key in ("error", "error_description", "message") if isinstance(body.get(key), str)]
    detail = f": {quoted(_blank(': '.join(words), secrets), 200)}" if words else ""
    return f"The provider answered HTTP {response.status}{detail}."
