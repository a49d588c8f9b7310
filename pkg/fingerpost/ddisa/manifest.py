"""The manifest in which an app describes itself for a consent page. It proves nothing."""

from dataclasses import dataclass

from ..core.errors import quoted
from ..core.result import Data, Json, invalid, warning
from ..core.urls import why_unsafe
from ..net.call import Call


@dataclass(frozen=True)
class SpManifest(Data):
    sp_id: str
    name: str
    description: str | None
    redirect_uris: tuple[str, ...]
    logo_uri: str | None
    contact: str | None
    document: Json


async def read_manifest(call: Call) -> SpManifest:
    url = f"https://{call.name}/.well-known/sp-manifest.json"
    document = await call.get_object(url)

    def text(*keys: str) -> str | None:
        return next((document[key] for key in keys if document.get(key) and isinstance(document[key], str)), None)

    sp_id, name, logo = text("sp_id", "client_id"), text("name", "client_name"), text("logo_uri")
    uris = document.get("redirect_uris", [])
    if not sp_id or not name or not isinstance(uris, list) or not all(isinstance(uri, str) for uri in uris):
        raise invalid("document_malformed", f"{url} needs sp_id and name as text, and redirect_uris as a list.")
    if sp_id.lower().removeprefix("https://").rstrip("/") != call.name:
        call.findings.append(warning("ddisa_manifest_id", f"The manifest of {call.name} calls itself {quoted(sp_id)}."))
    if logo and (cause := why_unsafe(logo)):
        call.findings.append(warning("unsafe_url", f"The logo {quoted(logo)} is left out: {cause}."))
        logo = None
    return SpManifest(sp_id, name, text("description"), tuple(uris), logo, text("contact"), document)
