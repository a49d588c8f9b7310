"""Names as people type them, reduced to the ASCII name that DNS knows."""

from typing import NamedTuple

from . import deferred, limits
from .errors import FingerpostError, quoted

_LABEL_CHARS = frozenset("abcdefghijklmnopqrstuvwxyz0123456789-_")
_SCHEME_CHARS = frozenset("abcdefghijklmnopqrstuvwxyz0123456789+-.")


class Typed(NamedTuple):
    """What was typed, taken apart. `host` is not checked yet."""

    host: str
    local: str | None = None
    rest: str = ""  # path, query and fragment
    scheme: str = ""


def parse_name(text: object, *, any_dns_name: bool = False) -> str:
    """The domain of a name, an address or a URL.

    `any_dns_name` also admits a single label and a wildcard, which no protocol can be asked about.
    """
    return checked_host(split_typed(text).host, any_dns_name=any_dns_name)


def checked_host(host: str, *, any_dns_name: bool = False) -> str:
    try:
        name = ascii_name(host, wildcard=any_dns_name, as_browsers=True)
    except ValueError as problem:
        raise _refuse(f"{quoted(host)} is not a domain name: {problem}.") from None
    if ends_in_number(name):
        raise _refuse(f"{quoted(host)} is an IP address or ends in a number; a domain name is needed.")
    if "." not in name and not any_dns_name:
        raise _refuse(f"{quoted(host)} is a single label; a domain name has a dot, as in example.com.")
    return name


def split_typed(text: object) -> Typed:
    if not isinstance(text, str):
        raise _refuse("The name must be text" + (", and none was given." if text is None else f", not {quoted(text)}."))
    if len(text) > limits.INPUT_CHARS:
        raise _refuse(f"The name is longer than the limit of {limits.INPUT_CHARS:,} characters.")
    text = (text if text.isascii() else deferred.unicode.visible(text)).strip()
    if text.endswith(">") and "<" in text:
        display, _, text = text[:-1].rpartition("<")
        if ">" in display.rpartition('"')[2]:
            raise _refuse("That is a list of addresses; give one.")
        text = text.strip()
    if not text:
        raise _refuse("The name is empty.")
    if text[:7].lower() == "mailto:":
        return _split_address(_unquote(text[7:].partition("?")[0]))
    scheme, slashes, remainder = text.partition("://")
    if slashes and scheme and _SCHEME_CHARS.issuperset(scheme.lower()):
        return _split_url(remainder)._replace(scheme=scheme.lower())
    # "example.com/@ann" is a URL and "a/b@example.com" an address: a dot before the slash decides.
    authority = text[: _authority_end(text)]
    if text.startswith('"') or ("@" in text and ("@" in authority or "." not in authority)):
        return _split_address(text)
    return _split_url(text.removeprefix("//"))


def ascii_name(name: str, *, wildcard: bool = False, as_browsers: bool = False) -> str:
    """The name in lower-case ASCII without its final dot. Raises ValueError with the cause.

    `as_browsers` admits a hyphen at either end of a sub-domain's label, as in `ann-.blog.example`.
    """
    if len(name) > limits.INPUT_CHARS:
        raise ValueError("it is longer than 253 characters")
    name = (name.lower() if name.isascii() else deferred.idn.punycode(name)).removesuffix(".")
    if not name:
        raise ValueError("it is empty")
    if len(name) > 253:
        raise ValueError("it is longer than 253 characters")
    labels = name.split(".")
    for label in labels[1:] if wildcard and labels[0] == "*" else labels:
        if not label:
            raise ValueError("it has an empty label (two dots in a row, or one at the start)")
        if not _LABEL_CHARS.issuperset(label):
            stray = next(c for c in label if c not in _LABEL_CHARS)
            raise ValueError("it has a space" if stray == " " else f"it has the character {quoted(stray)}")
        if len(label) > 63:
            raise ValueError("a label is longer than 63 characters")
    if any(label.strip("-") != label for label in (labels[-2:] if as_browsers else labels)):
        raise ValueError("a label starts or ends with a hyphen")
    return name


def ends_in_number(name: str) -> bool:
    """Whether a URL parser would take the name for an IPv4 address (0x7f.1 is one)."""
    last = name.rpartition(".")[2]
    return last.isdigit() or (last.startswith("0x") and not last[2:].strip("0123456789abcdef"))


def is_within(name: str, ancestor: str) -> bool:
    return name == ancestor or name.endswith("." + ancestor)


def _refuse(message: str) -> FingerpostError:
    return FingerpostError("invalid_input", message)


def _unquote(text: str) -> str:
    return deferred.percent.unquote(text) if "%" in text else text


def _authority_end(text: str) -> int:
    return min((at for mark in "/\\?#" if (at := text.find(mark)) >= 0), default=len(text))


def _split_address(text: str) -> Typed:
    local, at, host = text.rpartition("@")
    local = local.strip()
    if not at or not host.strip():
        raise _refuse("The address has no domain after an '@'.")
    if "@" in local and not (local.startswith('"') and local.endswith('"')):
        raise _refuse("The address has more than one '@'.")
    return _split_url(host.strip())._replace(local=local or None)


def _split_url(text: str) -> Typed:
    end = _authority_end(text)
    host = text[:end].rpartition("@")[2]
    if host.startswith("[") or host.count(":") > 1:
        raise _refuse(f"{quoted(host)} is an IP address or has several colons; a domain name is needed.")
    host, _, port = host.partition(":")
    if port and not (port.isascii() and port.isdigit() and int(port) < 65536):
        raise _refuse(f"{quoted(port)} after the colon is not a port number.")
    return Typed(_unquote(host), None, text[end:])
