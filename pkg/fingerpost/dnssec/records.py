"""A reply's rows as signed record sets, in whichever way the provider spelt them."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import dns.exception
import dns.name
import dns.rdatatype
from dns.name import Name

from ..core.deferred.rdata import parse_answer, rdata_text
from ..core.txt import STRING_BYTES, split_txt, unquote_txt
from ..net.reply import Answer, Row


def shown(name: Name) -> str:
    return name.to_text(omit_final_dot=True).lower()


class Reading(NamedTuple):
    """What a record set may have been when it was signed: each record in canonical wire form, and as text."""

    wires: tuple[bytes, ...]
    texts: tuple[str, ...]


class RecordSet:
    def __init__(self, name: Name, rtype: str, rows: list[Row], signatures: list[Any]) -> None:
        self.name, self.type, self.signatures = name, rtype, signatures
        self.ttl = min(row.ttl for row in rows)
        self.spelt = list(dict.fromkeys(row.data for row in rows))
        self._records: list[Any] | None = None

    @property
    def records(self) -> list[Any]:
        """Raises ValueError."""
        if self._records is None:
            self._records = [parse_answer(self.type, data) for data in self.spelt]
        return self._records

    @property
    def is_bare(self) -> bool:
        """Whether it is text without quotes, which has lost the string boundaries that the signature covers."""
        return self.type == "TXT" and any(unquote_txt(data) == data and data[:3] != "\\# " for data in self.spelt)

    def readings(self) -> list[Reading]:
        """The likeliest first. None at all if the data cannot be read."""
        found, guesses = [], [self.spelt] * (self.type == "TXT")  # a bare text may look like a quoted one
        try:
            if not self.is_bare:
                wires = tuple(record.to_digestable() for record in self.records)
                found.append(Reading(wires, tuple(map(_text, self.records))))
        except ValueError:
            if self.type == "TXT":  # quoted, but joined or with characters that a zone file would escape
                guesses.append([unquote_txt(data) for data in self.spelt])
        for texts in guesses:
            for cut in (_at_bytes, _at_characters):
                found.append(Reading(tuple(_txt_wire(cut(text)) for text in texts), tuple(texts)))
        return list(dict.fromkeys(found))


def _text(record: Any) -> str:
    is_txt = record.rdtype == dns.rdatatype.TXT
    return b"".join(record.strings).decode(errors="replace") if is_txt else rdata_text(record)


def _at_bytes(text: str) -> list[bytes]:
    data = text.encode(errors="replace")
    return [data[at : at + STRING_BYTES] for at in range(0, len(data) or 1, STRING_BYTES)]


def _at_characters(text: str) -> list[bytes]:
    return [piece.encode() for piece in split_txt(text)]


def _txt_wire(strings: Iterable[bytes]) -> bytes:
    return b"".join(bytes([len(string)]) + string for string in strings)


Section = dict[tuple[Name, str], RecordSet]


class Reply(NamedTuple):
    """`claims` is how it reads without any checking."""

    claims: Answer
    answer: Section
    authority: Section


def read_reply(claims: Answer) -> Reply:
    assert claims.sections is not None
    return Reply(claims, _section(claims.sections.answer), _section(claims.sections.authority))


def _section(rows: list[Row]) -> Section:
    """A row that cannot be read is as good as missing, which validation then notices if it matters."""
    grouped: dict[tuple[Name, str], list[Row]] = {}
    signatures: dict[tuple[Name, str], list[Any]] = {}
    for name, rtype, row in _named(rows):
        if rtype != "RRSIG":
            grouped.setdefault((name, rtype), []).append(row)
        elif signature := _signature(row.data):
            signatures.setdefault((name, dns.rdatatype.to_text(signature.type_covered)), []).append(signature)
    return {key: RecordSet(*key, found, list(dict.fromkeys(signatures.get(key, ())))) for key, found in grouped.items()}


def _named(rows: list[Row]) -> Iterator[tuple[Name, str, Row]]:
    for row in rows:
        try:
            if re.fullmatch(r"[!-~]*", row.owner):
                yield (
                    dns.name.from_text(row.owner or "."),
                    dns.rdatatype.to_text(dns.rdatatype.RdataType(row.type)),
                    row,
                )
        except (dns.exception.DNSException, ValueError):
            continue


def _signature(data: str) -> Any:
    try:
        return parse_answer("RRSIG", data)
    except ValueError:
        return None
