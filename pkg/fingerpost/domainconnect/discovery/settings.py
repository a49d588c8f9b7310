"""The `_domainconnect` record and the settings document (section 3)."""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict, cast

from ...core.errors import quoted
from ...core.result import Finding, Refusal, info, invalid, to_json, warning
from ...core.text import whole_number
from ...core.urls import why_unsafe

DEFAULT_SIZE = 750
_PREFIXES = ("urlAPI", "urlSyncUX", "urlAsyncUX")
_ASK_PROVIDER = "Ask the DNS provider to correct its Domain Connect settings."


class Settings(TypedDict):
    """A DNS provider's settings for one domain. Fields of its own are kept. `providerId` is empty if it gives none."""

    providerId: str
    providerName: str
    providerDisplayName: str | None
    urlSyncUX: str | None
    urlAsyncUX: str | None
    urlAPI: str
    width: int
    height: int
    urlControlPanel: str | None
    nameServers: list[str] | None


def choose_prefix(texts: Iterable[str], zone: str, findings: list[Finding]) -> str:
    """The URL that the record stands for. Unrelated texts, as a wildcard gives them, are skipped."""
    usable, refused = [], []
    for text in sorted(map(str.strip, texts)):
        if not _looks_like_prefix(text):
            findings.append(info("dc_unrelated_record", f"{quoted(text)} is not a URL prefix and is skipped."))
            continue
        url = (text if "://" in text else "https://" + text).rstrip("/")
        if cause := _why_not_prefix(url):
            refused.append(f"The prefix {quoted(text)} is not used: {cause}.")
            continue
        usable.append(url)
        if "://" in text:
            message = "The record starts with https://, which other software does not expect."
            findings.append(warning("dc_prefix_has_scheme", message, url.partition("://")[2]))
    if refused and not usable:
        raise invalid("unsafe_url", refused[0], f"Set _domainconnect.{zone} to what the DNS provider gives.")
    if not usable:
        raise Refusal("absent", info("no_record", f"_domainconnect.{zone} has no Domain Connect record."))
    if len(set(usable)) + len(refused) > 1:
        message = f"There are several records; {usable[0]} is used."
        findings.append(warning("dc_several_records", message, "Keep only the current DNS provider's record."))
    return usable[0]


def _looks_like_prefix(text: str) -> bool:
    if not text.isascii() or " " in text:
        return False
    if "://" in text:
        return text.partition("://")[0].isalpha()
    host = text.partition("/")[0].partition("?")[0].partition("#")[0]
    if not host or any(mark in host for mark in "=;,+\"'<>"):
        return False
    if host.startswith("["):
        return True
    name, colon, port = host.rpartition("@")[2].partition(":")
    if colon and not port.isdigit():
        return False
    # A lone word, such as "parked", is a wildcard's text.
    return "." in name or name.lower() == "localhost" or bool(colon)


def _why_not_prefix(url: object) -> str | None:
    cause = why_unsafe(url)
    return cause or ("it has a query or a fragment" if "?" in str(url) or "#" in str(url) else None)


def read_settings(document: Mapping[str, Any], zone: str, findings: list[Finding]) -> Settings:
    """Validate the document, and fill in the defaults and `%domain%`."""
    settings: dict[str, Any] = dict.fromkeys(Settings.__annotations__) | to_json(document)
    for key in ("providerName", "urlAPI"):
        if not isinstance(settings[key], str) or not settings[key]:
            raise invalid("dc_bad_settings", f"The settings lack {key}, which is required.", _ASK_PROVIDER)
    if isinstance(settings["urlControlPanel"], str):
        settings["urlControlPanel"] = settings["urlControlPanel"].replace("%domain%", zone)
    for key in (*_PREFIXES, "urlControlPanel"):
        url = settings[key] = settings[key] or None
        if url and (cause := _why_not_prefix(url) if key in _PREFIXES else why_unsafe(url)):
            raise invalid("dc_bad_settings", f"{key} {quoted(url)} is not used: {cause}.", _ASK_PROVIDER)

    def keep_if(key: str, sound: object, default: object = None) -> None:
        if not sound and settings[key] not in (None, "", []):
            message = f"{key} {quoted(settings[key])} in the settings is ignored."
            findings.append(warning("dc_setting_ignored", message, _ASK_PROVIDER))
        settings[key] = sound or default

    for key in ("width", "height"):
        size = settings[key]
        keep_if(
            key,
            whole_number(int(size) if isinstance(size, float) and size.is_integer() else size, 10_000),
            DEFAULT_SIZE,
        )
    keep_if("providerId", isinstance(settings["providerId"], str) and settings["providerId"], "")
    name, servers = settings["providerDisplayName"], settings["nameServers"]
    keep_if("providerDisplayName", isinstance(name, str) and name)
    keep_if("nameServers", isinstance(servers, list) and all(isinstance(s, str) for s in servers) and servers)
    return cast(Settings, settings)
