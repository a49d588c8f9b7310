"""The document in which an app describes itself for a consent page. It proves nothing."""

from dataclasses import dataclass

from ..core.errors import quoted
from ..core.result import Data, Json, Refusal, invalid, softened, warning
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
    """The later revision's client metadata, or else the first one's manifest."""
    folder = f"https://{call.name}/.well-known"
    try:
        return await _read(call, f"{folder}/oauth-client-metadata", share=0.5)
    except Refusal as refusal:
        failure = refusal
    try:
        manifest = await _read(call, f"{folder}/sp-manifest.json")
    except Refusal as refusal:
        worse = max(refusal.status, failure.status, key=("absent", "invalid", "unreachable").index)
        raise Refusal(worse, *failure.findings, *refusal.findings) from None
    if failure.status != "absent":
        call.findings += (softened(finding, "The manifest is used instead. ") for finding in failure.findings)
    return manifest


async def _read(call: Call, url: str, share: float = 1) -> SpManifest:
    document = await call.part(share=share).get_object(url)

    def text(*keys: str) -> str | None:
        return next((document[key] for key in keys if document.get(key) and isinstance(document[key], str)), None)

    sp_id, name, logo = text("sp_id", "client_id"), text("name", "client_name"), text("logo_uri")
    uris = document.get("redirect_uris", [])
    if not sp_id or not name or not isinstance(uris, list) or not all(isinstance(uri, str) for uri in uris):
        message = f"{url} needs client_id (sp_id) and client_name (name) as text, and redirect_uris as a list."
        raise invalid("document_malformed", message)
    if sp_id.lower().removeprefix("https://").rstrip("/") != call.name:
        call.findings.append(warning("ddisa_manifest_id", f"The manifest of {call.name} calls itself {quoted(sp_id)}."))
    if logo and (cause := why_unsafe(logo)):
        call.findings.append(warning("unsafe_url", f"The logo {quoted(logo)} is left out: {cause}."))
        logo = None
    listed = document.get("contacts")
    contacts = [each for each in listed if isinstance(each, str)] if isinstance(listed, list) else []
    contact = text("contact") or next(iter(contacts), None)
    return SpManifest(sp_id, name, text("description"), tuple(uris), logo, contact, document)
