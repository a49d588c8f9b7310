"""Zones from and to BIND zone files, through dnspython.

What a zone file cannot say (redirects, APEXCNAME, registry data, template state) is written as a
comment that starts with `fingerpost:`, and read back from there.
"""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import dns.exception
import dns.name
import dns.rdatatype
import dns.tokenizer
import dns.ttl
from dns.rdata import from_text

from ...core import limits
from ...core.deferred.rdata import parse_rdata, rdata_text
from ...core.errors import FingerpostError, printable, quoted
from ...core.names import is_within
from ...core.text import CURLY_QUOTES, decode, load_object, whole_number
from ...core.txt import quote_txt
from ..records import DEFAULT_TTL, PSEUDO_TYPES, ZoneRecord, from_dns, owner, read_place, value_text
from .normal import ZoneInput, normalised, too_many_records

_MARK = "fingerpost:"


def read_zone_file(text: str | bytes, *, domain: str) -> list[ZoneRecord]:
    """The records of a zone file, in its order. `$INCLUDE` and `$GENERATE` are refused."""
    zone, _ = read_place(domain, "")
    content = decode(text, "The zone file", limits.ZONE_FILE_BYTES)
    if not content.strip():
        raise FingerpostError("invalid_data", "The zone file is empty. For a zone with no records, pass an empty list.")
    if stray := re.search(r"[\x00-\x08\x0b-\x1f\x7f]", content):
        line = content.count("\n", 0, stray.start()) + 1
        raise FingerpostError(
            "invalid_data", f"The zone file has the control character {quoted(stray[0])} at line {line}."
        )
    # Lines are counted first, so that a file far past the limit is refused without being parsed.
    # The margin is for records that go over several lines.
    if next(islice(re.finditer(r"(?m)^[ \t]*[^;$\s]", content), 2 * limits.ZONE_RECORDS, None), None):
        raise too_many_records()
    records = list(islice(_Reader(content, zone).records(), limits.ZONE_RECORDS + 1))
    return normalised(records)


class _Reader:
    """Walks the entries with dnspython's tokenizer and parsers.

    dnspython's own zone reader would drop records outside the zone without a word, give a whole set
    one TTL, and stop at the very conflicts that a template is meant to resolve.
    """

    def __init__(self, content: str, zone: str) -> None:
        self.content, self.zone = content, zone
        self.tokens = dns.tokenizer.Tokenizer(content)
        self.origin = self.name = dns.name.from_text(zone)
        self.default_ttl: int | None = None
        self.last_ttl = DEFAULT_TTL

    def records(self) -> Iterator[Any]:
        while True:
            line = self.tokens.line_number
            try:
                token = self.tokens.get(want_leading=True, want_comment=True)
                indented = token.is_whitespace()
                if indented:
                    token = self.tokens.get(want_comment=True)
                if token.is_eof():
                    return
                if token.is_comment():
                    self.tokens.get_eol()
                    if extra := _marked(token.value):
                        yield extra
                elif token.value.startswith("$"):
                    self.directive(token.value.upper())
                elif not token.is_eol():
                    if indented:
                        self.tokens.unget(token)
                    else:
                        self.name = self.tokens.as_name(token, self.origin)
                    yield self.record()
            except (dns.exception.DNSException, ValueError, OverflowError, FingerpostError) as problem:
                shown = self.content.split("\n", line)[line - 1]
                cause = printable(str(problem)[:200]).rstrip(".") or "it cannot be read"
                if "\xa0" in shown.partition('"')[0]:
                    cause = "it has a no-break space, as copying from a web page leaves"
                message = f"The zone file is malformed at line {line}, {quoted(shown)}: {cause}."
                raise FingerpostError("invalid_data", message) from None

    def directive(self, word: str) -> None:
        if word == "$ORIGIN":
            name = self.tokens.get_name()
            # Some providers export "$ORIGIN example.com" without its final dot.
            self.origin = (
                dns.name.from_text(self.zone) if name.to_text().lower() == self.zone else name.derelativize(self.origin)
            )
        elif word == "$TTL":
            self.default_ttl = self.tokens.get_ttl()
        else:
            raise ValueError(f"{word} is not supported; write the records out")
        self.tokens.get_eol()

    def record(self) -> ZoneRecord:
        name = self.name.to_text(omit_final_dot=True).lower()
        if not is_within(name, self.zone):
            raise ValueError(f"{name} is outside {self.zone}")
        ttl, word = None, self.tokens.get_identifier()
        while word.upper() == "IN" or (ttl is None and word[0].isdigit()):
            ttl = dns.ttl.from_text(word) if word[0].isdigit() else ttl
            word = self.tokens.get_identifier()
        if ttl is None:
            ttl = self.last_ttl if self.default_ttl is None else self.default_ttl
        self.last_ttl = ttl
        try:
            rtype = dns.rdatatype.to_text(dns.rdatatype.from_text(word))
        except dns.rdatatype.UnknownRdatatype:
            raise ValueError(f"{quoted(word)} is not a record type") from None
        if rtype == "SOA" and name == f"{self.zone}.{self.zone}":
            name = self.zone  # Cloudflare's export leaves the final dot off this one name
        first = self.tokens.get()
        if first.is_identifier() and first.value[0] in CURLY_QUOTES:
            raise ValueError('it has curly quotes in place of straight ones (")')
        self.tokens.unget(first)
        rdata = from_text("IN", rtype, self.tokens, origin=self.origin, relativize=False)
        data = _text_of(rdata) if rtype == "TXT" else rdata_text(rdata)
        record = from_dns(name, rtype, ttl, data, self.zone)
        if state := _marked(rdata.rdcomment or ""):
            record["_dc"] = state
        return record


def _text_of(rdata: Any) -> str:
    try:
        return b"".join(rdata.strings).decode()
    except UnicodeDecodeError:
        raise ValueError("its text is not UTF-8") from None


def _marked(comment: str) -> dict[str, Any] | None:
    comment = comment.strip()
    return load_object(comment[len(_MARK) :], "The comment") if comment.startswith(_MARK + " {") else None


def write_zone_file(zone: ZoneInput, *, domain: str) -> str:
    """The zone as a BIND zone file. A name server also needs the SOA and NS records to be in it."""
    apex, _ = read_place(domain, "")
    lines = [f"$ORIGIN {apex}."]
    records = read_zone_file(zone, domain=apex) if isinstance(zone, str | bytes) else normalised(zone)
    for number, record in sorted(enumerate(records, 1), key=lambda pair: pair[1]["type"] != "SOA"):
        try:
            lines.append(_line(record, apex))
        except (dns.exception.DNSException, ValueError, TypeError) as problem:
            message = f"Zone record {number} ({quoted(record['type'])}) cannot be written: {problem}."
            raise FingerpostError("invalid_data", printable(message)) from None
    return "\n".join(lines) + "\n"


def _line(record: ZoneRecord, zone: str) -> str:
    rtype, name = record["type"], owner(record, zone)
    if rtype in PSEUDO_TYPES or (rtype == "DS" and name == zone):
        return f"; {_MARK} {json.dumps(record)}"
    ttl = whole_number(record.get("ttl", DEFAULT_TTL), limits.TTL_SECONDS)
    if ttl is None or not is_within(name, zone):
        raise ValueError("its TTL is not a whole number" if ttl is None else f"it is outside {zone}")
    data = quote_txt(record["data"]) if rtype == "TXT" else rdata_text(parse_rdata(rtype, value_text(record, zone)))
    label = dns.name.from_text(name).relativize(dns.name.from_text(zone))
    state = f" ; {_MARK} {json.dumps(record['_dc'])}" if "_dc" in record else ""
    return f"{label} {ttl} IN {dns.rdatatype.to_text(dns.rdatatype.from_text(rtype))} {data}{state}"
