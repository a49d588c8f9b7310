"""Host names in values, which may be relative to where their object ends up (IFA-0001).

Until then a name is kept as it was spelt. Our text takes a dotted name as absolute; IFA-0001 only
one with a final dot.
"""

from collections.abc import Callable
from typing import Any

from ..core.names import ascii_name
from ..core.result import Json

_ONE = ("alias", "translate")
_ROWS = ("service", "srv")  # the host is the last item of each row


def spelt(name: str, *, ifa: bool) -> str:
    """The checked name, with a final dot only where it would be relative without."""
    if name in ("", "@"):
        return name
    if name.endswith(".@"):
        return ascii_name(name[:-2] + ".bit").removesuffix("bit") + "@"
    bare = ascii_name(name)
    return bare + "." if name.endswith(".") and (ifa or "." not in bare) else bare


def apex_of(name: str) -> str:
    return ".".join(name.split(".")[-2:])


def qualified(domain: Json, at: str, *, ifa: bool, warn: Callable[[str], None]) -> Json:
    """The object of the name `at`, with its own host names made absolute."""
    apex = apex_of(at)
    origin = at if at == apex else at.partition(".")[2]

    def absolute(key: str, name: str) -> str | None:
        if name.endswith("@"):
            full = name[:-1] + apex
        elif name.endswith(".") or ("." in name and not ifa):
            return name.removesuffix(".") or "."
        else:
            full = f"{name}.{origin}" if name else origin
        if len(full) <= 253 and not (key in _ONE and full == at):
            return full
        warn(f"{key} '{name}' is left out: it " + ("names itself." if full == at else "is too long here."))
        return None

    result: dict[str, Any] = dict(domain)
    for key in [key for key in (*_ONE, "ns", *_ROWS) if key in domain]:
        if key in _ONE:
            result[key] = absolute(key, domain[key])
        elif key == "ns":
            result[key] = [full for name in domain[key] if (full := absolute(key, name))]
        else:
            result[key] = [[*row[:-1], full] for row in domain[key] if (full := absolute(key, row[-1]))]
        if not result[key]:
            del result[key]
    return result
