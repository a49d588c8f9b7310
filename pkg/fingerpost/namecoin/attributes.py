"""The attributes of a domain object, each checked and brought to one spelling.

A reader raises ValueError for a bad item, which costs that item and nothing else.
"""

from collections.abc import Callable
from ipaddress import IPv4Address, IPv6Address
from typing import Any

from ..core import deferred, limits
from ..core.crypto import from_base64
from ..core.names import ascii_name
from ..core.text import whole_number

_DS_BYTES = {1: 20, 2: 32, 3: 32, 4: 48}
_TLSA_BYTES = {1: 32, 2: 64}


def text(value: Any) -> str:
    if not isinstance(value, str) or not value:
        raise ValueError("it must be a string")
    return value


def host(value: Any) -> str:
    return ascii_name(text(value))


def label(value: Any) -> str:
    name = ascii_name(text(value).removeprefix("_"))
    if "." in name or len(name) > 62:
        raise ValueError("it must be one label")
    return name


def number(value: Any, maximum: int = 65535) -> int:
    if (whole := whole_number(value, maximum)) is None:
        raise ValueError(f"a number is not a whole one from 0 to {maximum}")
    return whole


def _row(value: Any, length: int) -> list[Any]:
    if not isinstance(value, list) or len(value) != length:
        raise ValueError(f"it must be a list of {length} items")
    return value


def _hex(value: Any) -> bytes | None:
    try:
        return bytes.fromhex(text(value))
    except ValueError:
        return None


def _ip6(value: Any) -> str:
    if "%" in text(value):
        raise ValueError("it has a scope")
    return IPv6Address(value).compressed


def _email(value: Any) -> str:
    local, at, domain = text(value).rpartition("@")
    if not at or not 0 < len(local) < 64 or not local.isascii() or not local.isprintable():
        raise ValueError("it is not an e-mail address")
    ascii_name(f"{'x' * len(local)}.{domain}")
    return f"{local}@{host(domain)}"


def _loc(value: Any) -> str:
    deferred.rdata.parse_rdata("LOC", text(value))
    return text(value)


def _i2p(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise ValueError("it must be an object")
    return {key: text(item) for key, item in value.items()}


def _service(value: Any) -> list[Any]:
    service, protocol, *numbers, target = _row(value, 6)
    return [label(service), label(protocol), *map(number, numbers), target if target == "." else host(target)]


def _ds(value: Any) -> list[Any]:
    tag, algorithm, kind, given = _row(value, 4)
    size = _DS_BYTES.get(number(kind, 255))
    # The table says hex and the example has base64. The digest's length tells them apart.
    for digest in (_hex(given), from_base64(text(given))):
        if digest and size in (None, len(digest)):
            row = [number(tag), number(algorithm, 255), number(kind, 255), digest.hex()]
            deferred.rdata.parse_rdata("DS", " ".join(map(str, row)))
            return row
    raise ValueError("its digest is not hex or base64 of the right length")


def tls_rule(value: Any) -> list[Any]:
    kind, given, subdomains = _row(value, 3)
    data = _hex(given)
    if not data or len(data) > limits.RECORD_BYTES or _TLSA_BYTES.get(number(kind, 2)) not in (None, len(data)):
        raise ValueError("its match value is not hex of the right length")
    return [
        number(kind, 2),
        data.hex(),
        number(int(subdomains) if type(subdomains) is bool else subdomains, 1),
    ]


def _txt(value: Any) -> str:
    """A string, or a list of the strings of one record."""
    pieces = value if isinstance(value, list) else [value]
    if not all(isinstance(piece, str) for piece in pieces):
        raise ValueError("it must be a string or a list of strings")
    if len("".join(pieces).encode()) > limits.RECORD_BYTES:
        raise ValueError("it is too long for DNS")
    return "".join(pieces)


Reader = Callable[[Any], Any]

SCALARS: dict[str, Reader] = {
    "alias": host,
    "translate": host,
    "email": _email,
    "loc": _loc,
    "tor": text,
    "freenet": text,
    "i2p": _i2p,
    "delegate": text,
}

# A lone string stands for a list of one.
LISTS: dict[str, Reader] = {
    "ip": lambda value: str(IPv4Address(text(value))),
    "ip6": _ip6,
    "ns": host,
    "import": text,
    "fingerprint": text,
    "txt": _txt,
    "service": _service,
    "ds": _ds,
}
