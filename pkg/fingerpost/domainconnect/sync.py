"""The synchronous flow (4.2): template support, the apply URL and the return from it."""

import re
import secrets
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..core import deferred
from ..core.crypto import from_base64, to_base64
from ..core.errors import FingerpostError, quoted, require_text
from ..core.names import is_within
from ..core.result import Data, Refusal, info, warning
from ..core.text import load_object, whole_number
from ..core.urls import callers_url, escape, query_string, read_query, with_query
from ..net.call import Call, http_refusal
from .discovery.provider import DomainConnect, provider_of
from .discovery.settings import Settings
from .signatures.publickey import key_name
from .template.order import Order
from .template.reading import Template
from .template.render import Rendering
from .template.variables import RESERVED

# Signs the query string with RSASSA-PKCS1-v1_5 and SHA-256. Returns the bytes, or their base64.
Signer = Callable[[str], Awaitable[bytes | str] | bytes | str]

Pairs = list[tuple[str, str | None]]

_SHORTEST_SIGNATURE = 128  # bytes, from a key of 1,024 bits


@dataclass(frozen=True)
class Support(Data):
    """The DNS provider has the template. `version` is null unless it tells."""

    version: int | None


@dataclass(frozen=True)
class ProviderLink(Data):
    """Where to send the owner, the `state` to expect back, and the size for a pop-up."""

    url: str
    state: str | None
    width: int
    height: int
    domain: str
    host: str


@dataclass(frozen=True)
class ProviderReturn(Data):
    """What a return URL claims. "completed" proves nothing: only verification does."""

    outcome: Literal["completed", "cancelled", "error", "state-mismatch"]
    error: str | None
    description: str | None
    code: str | None


def service_path(prefix: str, template: Template) -> str:
    return f"{prefix.rstrip('/')}/v2/domainTemplates/providers/{template.provider_id}/services/{template.service_id}"


async def check_support(call: Call, template: Template, given: Mapping[str, Any] | None) -> Support:
    return await ask_support(call, template, (await provider_of(call, given)).settings)


async def ask_support(call: Call, template: Template, settings: Settings) -> Support:
    response = await call.get(service_path(settings["urlAPI"], template))
    if response.status == 404:
        message = f"{quoted(settings['providerName'])} does not have this template."
        raise Refusal("absent", info("dc_template_unsupported", message, "Enter the records of a preview by hand."))
    if not 200 <= response.status < 300:
        raise http_refusal(response)
    try:
        version = whole_number(load_object(response.body, response.url).get("version"), 2**53)
    except FingerpostError:
        version = None  # the body is optional
    if None not in (version, template.version) and version != template.version:
        message = f"The provider has version {version} of the template, not {template.version}."
        call.findings.append(warning("dc_version_differs", message))
    return Support(version)


def flow_prefix(settings: Settings, key: Literal["urlSyncUX", "urlAsyncUX"]) -> str:
    if not (prefix := settings[key]):
        flow = "synchronous" if key == "urlSyncUX" else "OAuth"
        raise Refusal("absent", info("dc_flow_unsupported", f"{quoted(settings['providerName'])} has no {flow} flow."))
    return prefix


def check_names_free(variables: list[str] | dict[str, str], reserved: tuple[str, ...]) -> None:
    if taken := [name for name in variables if name in reserved]:
        message = f"The variable {taken[0]} has the name of one of the URL's own parameters; rename it."
        raise FingerpostError("invalid_template", message)


def apply_pairs(rendering: Rendering, provider_name: str | None, service_name: str | None) -> Pairs:
    """The parameters that applying has in both flows."""
    template = rendering.template
    check_names_free(rendering.values, RESERVED)
    for finding in rendering.findings:
        if finding.severity == "error" or finding.code == "dc_unknown_group":
            raise FingerpostError("invalid_data", finding.message)
    for name, allowed, flag in (
        (provider_name, template.shared_provider_name, "sharedProviderName"),
        (service_name, template.shared_service_name, "sharedServiceName"),
    ):
        if name is not None and require_text(name, "A shared name") and not allowed:
            raise FingerpostError("invalid_input", f"{quoted(name)} can only be passed if the template sets {flag}.")
    return [
        ("domain", rendering.zone),
        ("host", rendering.host or None),
        ("groupId", ",".join(rendering.groups) or None),
        ("providerName", provider_name),
        ("serviceName", service_name),
        *rendering.values.items(),
    ]


def check_request(template: Template, redirect_uri: str | None, signer: Signer | None, key: str | None) -> None:
    """The rules that need no answer from the network."""
    if template.sync_block:
        raise FingerpostError("sync_blocked", "The template sets syncBlock; use the OAuth flow.")
    if template.sync_pub_key_domain and not (callable(signer) and key):
        raise FingerpostError("signature_required", "The template sets syncPubKeyDomain; pass signer and key.")
    if signer or key:
        key_name(template, key)
    if redirect_uri is not None:
        host = callers_url(redirect_uri, "The redirect URI", any_http=True).host
        allowed = template.sync_redirect_domain.split(",") if template.sync_redirect_domain else []
        if not signer and not any(is_within(host, domain) for domain in allowed):
            message = f"{host} is not within the template's syncRedirectDomain, and the request is not signed."
            raise FingerpostError("redirect_not_allowed", message)


def new_state(state: str | None) -> str:
    return secrets.token_urlsafe(16) if state is None else require_text(state, "The state")


def _state_in(redirect_uri: str | None) -> str | None:
    query = (redirect_uri or "").partition("#")[0].partition("?")[2]
    return dict(deferred.percent.parse_qsl(query)).get("state")


def _with_state(redirect_uri: str, state: str) -> str:
    """Cloudflare and Plesk come back without `state`, so the way back carries it too."""
    if _state_in(redirect_uri):
        return redirect_uri
    url, mark, fragment = redirect_uri.partition("#")
    return with_query(url, f"state={escape(state)}") + mark + fragment


def apply_query(
    rendering: Rendering,
    redirect_uri: str | None,
    state: str | None,
    provider_name: str | None,
    service_name: str | None,
) -> str:
    """Sorted, as it is signed."""
    pairs = apply_pairs(rendering, provider_name, service_name)
    pairs += [
        ("redirect_uri", _with_state(redirect_uri, state) if redirect_uri and state else redirect_uri),
        ("state", state),
    ]
    return query_string(sorted(pairs, key=lambda pair: pair[0]))


async def signature_of(query: str, signer: Signer) -> bytes:
    signed = signer(query)
    return _checked_signature(await signed if isinstance(signed, Awaitable) else signed)


def _checked_signature(signature: object) -> bytes:
    """An endpoint's error, such as "Unauthorized", can be base64 too. It is not as long as an RSA key."""
    raw = from_base64(signature.strip()) if isinstance(signature, str) else signature
    if isinstance(raw, bytes) and len(raw) >= _SHORTEST_SIGNATURE and (len(raw) % 64 == 0 or not raw.isascii()):
        return raw
    text = signature.decode(errors="replace") if isinstance(signature, bytes) else signature
    given = quoted(text, 60) if text and isinstance(text, str) else "neither" if text else "nothing"
    message = f"The signer must return an RSA signature as bytes or as base64, but gave {given}. Did its request fail?"
    raise FingerpostError("invalid_input", message)


def link_to(url: str, state: str | None, found: DomainConnect) -> ProviderLink:
    return ProviderLink(url, state, found.settings["width"], found.settings["height"], found.domain, found.host)


async def build_link(
    call: Call,
    order: Order,
    *,
    redirect_uri: str | None,
    state: str | None,
    provider_name: str | None,
    service_name: str | None,
    signer: Signer | None,
    key: str | None,
    settings: Mapping[str, Any] | None,
) -> ProviderLink:
    check_request(order.template, redirect_uri, signer, key)
    state = new_state(state or _state_in(redirect_uri)) if redirect_uri or state else None
    found = await provider_of(call, settings)
    rendering = order.at(found.domain, found.host)
    call.findings += rendering.findings
    query = apply_query(rendering, redirect_uri, state, provider_name, service_name)
    path = service_path(flow_prefix(found.settings, "urlSyncUX"), order.template)
    if signer and key:
        # Cloudflare needs the signature last.
        query += f"&key={escape(key)}&sig={escape(to_base64(await signature_of(query, signer)))}"
    url = f"{path}/apply?{query}"
    return link_to(url, state, found)


def read_return_url(url: str, *, state: str | None) -> ProviderReturn:
    """Read the URL that either flow came back to. `state` is the one that was sent, or None."""
    # A provider may start its own parameters with "?", although ours are there already.
    query = read_query(re.sub(r"([?&]state=[^&?#]*)\?", r"\1&", require_text(url, "The URL"), count=1))
    if (query.get("state") or None) != state:
        return ProviderReturn("state-mismatch", None, None, None)
    error, description = query.get("error"), query.get("error_description")
    if error is None:
        return ProviderReturn("completed", None, None, query.get("code"))
    cancelled = error == "access_denied" and (description or "").startswith("user_cancel")
    return ProviderReturn("cancelled" if cancelled else "error", error, description, None)
