"""DKIM keys (RFC 6376) and DMARC policies (RFC 7489). Both are lists of tags, and a name may have only one."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...core.text import CURLY_QUOTES

_POLICIES = ("none", "quarantine", "reject")
_QUOTES = '"' + CURLY_QUOTES


class Kind(NamedTuple):
    title: str
    second_record: str  # the finding for more than one
    place: str  # the names at which it stands
    mark: str  # what tells it from other texts there
    defaults: Mapping[str, str]
    lists: Mapping[str, str]  # tags whose value is a set, with its separator
    exact: tuple[str, ...]  # tags in which letter case matters
    strict: bool = False  # a stray word voids it, and a tag's name has one letter case

    def is_one(self, text: str) -> bool:
        return bool(re.match(self.mark, text))

    def read(self, text: str) -> dict[str, frozenset[str]] | None:
        """Each tag's values, without the white space that has no meaning. None if it is no list of tags."""
        pairs = [part.partition("=") for part in "".join(text.split()).split(";") if part]
        given = {name if self.strict else name.lower(): value for name, _, value in pairs}
        if len(given) != len(pairs) or any(mark in text for mark in _QUOTES):
            return None
        if self.strict and not all(equals for _, equals, _ in pairs):
            return None
        if "sp" in self.defaults:  # sub-domains have the domain's policy unless they are given their own
            given.setdefault("sp", given.get("p", ""))
        return {
            name: frozenset((value if name in self.exact else value.lower()).split(self.lists.get(name, ";")))
            for name, value in {**self.defaults, **given}.items()
        }

    def satisfies(self, text: str, wanted: str) -> bool:
        """Whether the text has every wanted tag. It may have further tags, and further items in a list."""
        have, want = self.read(text), self.read(wanted)
        if have is None or want is None or not self.is_one(text):
            return text == wanted
        asked = {part.partition("=")[0].strip().lower() for part in wanted.split(";")} | {"v", "k", "h"}
        return all(values <= have.get(name, frozenset()) for name, values in want.items() if name in asked)


DKIM = Kind(
    "DKIM",
    "dkim_second_record",
    r".+\._domainkey\.",
    r"\s*v\s*=\s*DKIM1|(?:\s*[a-z]\w*\s*=[^;]*;)*\s*p\s*=",
    {"v": "DKIM1", "k": "rsa", "h": "sha256", "s": "*"},
    {"h": ":", "s": ":", "t": ":"},
    ("p", "n"),
    strict=True,
)
DMARC = Kind(
    "DMARC",
    "dmarc_second_record",
    r"_dmarc\.",
    r"[vV]\s*=\s*DMARC1\s*(?:;|$)",
    {"adkim": "r", "aspf": "r", "fo": "0", "pct": "100", "rf": "afrf", "ri": "86400", "sp": ""},
    {"rua": ",", "ruf": ",", "fo": ":"},
    (),
)


def kind_of(name: str, text: str) -> Kind | None:
    return next((kind for kind in (DKIM, DMARC) if re.match(kind.place, name) and kind.is_one(text)), None)


def is_dmarc_policy(text: str) -> bool:
    """Whether a receiver would apply it."""
    tags = DMARC.read(text) if DMARC.is_one(text) else None
    return tags is not None and any(tags.get("p") == frozenset([policy]) for policy in _POLICIES)
