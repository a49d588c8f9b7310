"""Dat URLs, the `datkey` TXT record and the well-known file: reading and writing them."""

from collections.abc import Iterable
from typing import NamedTuple

from ..core import limits
from ..core.errors import FingerpostError, quoted
from ..core.names import checked_host, parse_name, split_typed
from ..core.result import Finding, invalid, warning
from ..core.text import decode, whole_number
from ..core.txt import BuiltRecord, WellKnownFile, build_txt, txt_line
from .schemes import DAT, SCHEMES, Scheme

MINIMUM_TTL = 1800
_HEX = frozenset("0123456789abcdefABCDEF")


class DatUrl(NamedTuple):
    name: str  # a domain or a key
    suffix: str  # version, path, query and fragment
    scheme: Scheme = DAT


def is_key(text: str) -> bool:
    return len(text) == 64 and _HEX.issuperset(text)


def parse_url(text: object) -> DatUrl:
    typed = split_typed(text)
    host, plus, version = typed.host.partition("+")
    if plus and not (version.isascii() and version.replace(".", "").replace("-", "").isalnum()):
        raise FingerpostError("invalid_input", f"{quoted(version)} after the '+' is not a version.")
    suffix = plus + version + (typed.rest or "/")
    return DatUrl(host.lower() if is_key(host) else checked_host(host), suffix, SCHEMES.get(typed.scheme, DAT))


def well_known_url(name: str, scheme: Scheme = DAT) -> str:
    return f"https://{name}/.well-known/{scheme.name}"


def key_from_txt(texts: Iterable[str], name: str, findings: list[Finding], scheme: Scheme = DAT) -> str | None:
    keys, prefix = set(), scheme.txt_prefix
    for text in map(str.strip, texts):
        if text.lower().startswith(prefix):
            value = text[len(prefix) :]
            if is_key(value):
                keys.add(value.lower())
            else:
                bare = value.strip().removeprefix(f"{scheme.name}://").rstrip("/")
                fix = txt_line(name, prefix + (bare if is_key(bare) else "<64 hex digits>"))
                findings.append(warning("dat_bad_record", f"{quoted(text)} is not a key and is skipped.", fix))
    if len(keys) > 1:
        message = f"There are {len(keys)} different keys; the greatest is used. Keep only one record."
        findings.append(warning("dat_several_keys", message, txt_line(name, prefix + max(keys))))
    return max(keys, default=None)


def parse_file(
    body: str | bytes, url: str, findings: list[Finding] | None = None, scheme: Scheme = DAT
) -> tuple[str, int]:
    """The key and the TTL of a well-known file."""
    start = scheme.file_prefixes[0]
    fix = f"{start}<64 hex digits>\nTTL=3600"
    try:
        text = decode(body, url)
    except FingerpostError as problem:
        raise invalid("dat_bad_file", problem.message, fix) from None
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    number, first = lines[0] if lines else (1, "")
    stated = first.removesuffix("/")
    key = stated[-64:]
    if stated[:-64].lower() not in scheme.file_prefixes or not is_key(key):
        cause = "is an HTML page" if first.startswith("<") else f"has {quoted(first)} at line {number}"
        raise invalid("dat_bad_file", f"{url} {cause}, not {start} and a key.", fix)
    ttl = MINIMUM_TTL
    for index, (number, line) in enumerate(lines[1:]):
        digits = line[4:]
        if index or line[:4].upper() != "TTL=" or digits.strip("0123456789"):
            message = f"{url} has {quoted(line)} at line {number}, which is ignored: only TTL= may follow the key."
            if findings is not None:
                findings.append(warning("dat_bad_file", message, f"{start}{key}\nTTL=3600"))
            break
        if digits:
            ttl = whole_number(digits, limits.TTL_SECONDS) or (limits.TTL_SECONDS if digits.strip("0") else 0)
    return key.lower(), ttl


def build_dat_record(domain: str, *, key: str, ttl: int = 3600) -> BuiltRecord:
    """The TXT record for a key, or for a URL of one in that URL's scheme, and the file that does the same job."""
    name = parse_name(domain)
    typed = split_typed(key)
    bare, scheme = typed.host.lower(), SCHEMES.get(typed.scheme, DAT)
    if not is_key(bare):
        raise FingerpostError("invalid_input", f"{quoted(key)} is not a Dat key: 64 hexadecimal digits.")
    if (whole_number(ttl, limits.TTL_SECONDS) or 0) < MINIMUM_TTL:
        raise FingerpostError("invalid_input", f"The TTL must be a whole number of at least {MINIMUM_TTL}.")
    file = WellKnownFile(well_known_url(name, scheme), f"{scheme.file_prefixes[0]}{bare}\nTTL={ttl}\n")
    return build_txt("@", name, scheme.txt_prefix + bare, ttl, file)
