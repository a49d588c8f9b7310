"""An SPF record as a receiver reads it (RFC 7208), through its includes and redirects.

Reading is pure. It is given the texts known so far, and says which names it still needs.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from ipaddress import ip_network

from ...core.errors import quoted
from ...core.names import ascii_name
from . import spf

# A record can name another many times over, so a small tree can stand for a vast number of lookups.
_ENOUGH_LOOKUPS = 200
_MODIFIER = re.compile(r"[a-z][a-z0-9_.-]*=")


def records_in(texts: Sequence[str]) -> list[str]:
    """Those that a receiver takes for SPF. It strips neither quotes nor spaces."""
    return [text for text in texts if text.lower().partition(" ")[0] == spf.VERSION]


def syntax_errors(record: str) -> list[str]:
    """Terms that make a receiver reject the whole record. An unknown modifier is allowed."""
    terms = [term for term in record.split(" ")[1:] if term]
    redirects = [term for term in terms if spf.kind_of(term) == "redirect"]
    return redirects[1:] + [
        term
        for term in terms
        if not (term.isascii() and term.isprintable())
        or not (_MODIFIER.match(term.lower()) or (spf.kind_of(term) in spf.KNOWN and spf.is_well_formed(term)))
    ]


def _reached(record: str) -> Iterator[str]:
    """The terms in the order of evaluation: none after `all`, and a redirect last."""
    terms = spf.terms_of(record)
    for term in terms:
        if spf.key(term) == "all":
            return
        if spf.kind_of(term) != "redirect":
            yield term
    yield from [term for term in terms if spf.kind_of(term) == "redirect"][:1]


def _meaning(term: str, name: str) -> str:
    """Equal for the same senders. A bare `a` or `mx` is about the name whose record it stands in."""
    key, kind = spf.key(spf.as_include(term)), spf.kind_of(term)
    return f"{kind}:{name}{key[len(kind) :]}" if kind in ("a", "mx", "ptr") and key[len(kind) :][:1] != ":" else key


def _covers(have: str, want: str) -> bool:
    if have[:4] == want[:4] and want[:4] in ("ip4:", "ip6:"):
        with suppress(ValueError):
            outer, inner = (ip_network(key[4:], strict=False) for key in (have, want))
            return int(outer[0]) <= int(inner[0]) and int(inner[-1]) <= int(outer[-1])
    return have == want


class Policy:
    """What the record at a name amounts to. `known` has the TXT texts of other names; None where asking failed."""

    def __init__(self, name: str, record: str, known: Mapping[str, Sequence[str] | None]) -> None:
        self.name, self._known = name, known
        self.lookups = 0
        self.loop: str | None = None  # a name that leads back to itself
        self.needed: dict[str, None] = {}  # names that are not in `known` yet
        self.failed: dict[str, None] = {}  # names that could not be asked
        self.macros: dict[str, None] = {}  # terms whose name depends on the mail
        self.dead_ends: dict[str, str] = {}  # names without exactly one sound record, and why
        self._rules: list[tuple[str, int]] = []
        self._read(record, (name,), None)

    def _read(self, record: str, path: tuple[str, ...], qualifier: int | None) -> None:
        """Below an include only passing rules count, and they give the `qualifier` of the outermost include."""
        for term in _reached(record):
            kind, own = spf.kind_of(term), spf.strictness(term)
            given = own if qualifier is None else spf.NO_MATCH if own else qualifier
            self._rules.append((_meaning(term, path[-1]), given))
            self.lookups += kind in spf.LOOKUPS
            if kind in ("include", "redirect") and self.lookups < _ENOUGH_LOOKUPS:
                self._enter(term, path, qualifier if kind == "redirect" else given)

    def _enter(self, term: str, path: tuple[str, ...], qualifier: int | None) -> None:
        target = spf.key(spf.as_include(term)).partition(":")[2]
        if "%" in target:
            self.macros[term] = None
        elif target in path:
            self.loop = target
        elif len(path) > spf.LOOKUP_LIMIT + 1:
            return
        elif not _is_name(target):
            self.dead_ends[target] = "is not a domain name"
        elif target not in self._known:
            self.needed[target] = None
        elif (texts := self._known[target]) is None:
            self.failed[target] = None
        elif len(records := records_in(texts)) != 1:
            self.dead_ends[target] = f"has {len(records)} SPF records" if records else "has no SPF record"
        else:
            if bad := syntax_errors(records[0]):
                self.dead_ends[target] = f"has the malformed rule {quoted(bad[0])}"
            self._read(records[0], (*path, target), qualifier)

    @property
    def is_over_limit(self) -> bool:
        return self.loop is not None or self.lookups > spf.LOOKUP_LIMIT

    def lacking(self, rules: Sequence[str]) -> list[str]:
        """The rules that a receiver does not reach, or reaches with a stricter outcome than asked."""

        def outcome(rule: str) -> int:
            want = _meaning(rule, self.name)
            matches = (given for have, given in self._rules if given != spf.NO_MATCH and _covers(have, want))
            return next(matches, spf.NO_MATCH)

        return [rule for rule in rules if outcome(rule) > spf.strictness(rule)]


def _is_name(text: str) -> bool:
    try:
        return text.isascii() and ascii_name(text) == text
    except ValueError:
        return False
