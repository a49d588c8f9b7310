"""An identity provider's endpoints, and which revision of the protocol it speaks.

The form of the DNS record does not tell: deployed software has the later record and the first
revision's endpoints. An OpenID configuration document does.
"""

from typing import Literal, NamedTuple

from ..core.errors import quoted
from ..core.result import Json, Refusal, invalid
from ..core.urls import why_unsafe
from ..net.call import Call, read_object
from .assertion import same_idp

Revision = Literal["first", "later"]


class Idp(NamedTuple):
    url: str
    revision: Revision
    authorize: str
    token: str
    jwks: str

    def client_fields(self, client_id: str) -> dict[str, str]:
        """Without a configuration there is no telling which name the provider wants, so it gets both."""
        return dict.fromkeys(("sp_id", "client_id") if self.revision == "first" else ("client_id",), client_id)


async def discover(call: Call, url: str, revision: Revision | None = None) -> Idp:
    """Refuses as unreachable when the provider is down."""
    base = url.rstrip("/")
    if "?" in base or "#" in base:
        raise invalid("ddisa_bad_idp", f"The idp {quoted(url)} has a query or a fragment, so it has no endpoints.")
    first = Idp(url, "first", f"{base}/authorize", f"{base}/token", f"{base}/.well-known/jwks.json")
    if revision == "first":
        return first
    configuration = await _configuration(call, first)
    if configuration is None and revision is None:
        return first
    configuration = configuration or {}
    endpoints = [configuration.get(key) for key in ("authorization_endpoint", "token_endpoint")]
    endpoints.append(configuration.get("jwks_uri", first.jwks))
    for endpoint in endpoints:
        if cause := why_unsafe(endpoint):
            raise invalid("ddisa_bad_configuration", f"{url} names the endpoint {quoted(endpoint)}: {cause}.")
    if not same_idp(configuration.get("issuer", url), url):
        raise invalid("ddisa_bad_configuration", f"{url} calls itself {quoted(configuration['issuer'])}.")
    return Idp(url, "later", *map(str, endpoints))


async def _configuration(call: Call, first: Idp) -> Json | None:
    try:
        response = await call.get(first.url.rstrip("/") + "/.well-known/openid-configuration")
    except Refusal as refusal:
        if "cors_blocked" not in refusal.codes:
            raise
        # A 404 page seldom has CORS headers. The keys must, or signing in cannot finish here anyway.
        await fetch_keys(call, first)
        return None
    try:
        return read_object(response)
    except Refusal:
        if response.status >= 500 or response.status == 429:
            raise
        return None


async def fetch_keys(call: Call, idp: Idp) -> Json:
    try:
        return await call.get_object(idp.jwks)
    except Refusal as refusal:
        if refusal.status == "absent":
            raise invalid("ddisa_bad_configuration", f"{idp.url} publishes no keys at {idp.jwks}.") from None
        raise
