"""Record types and record data, through dnspython."""

import struct

import dns.exception
import dns.name
import dns.rdata
import dns.rdatatype
import dns.tokenizer


def mnemonic(rtype: int | str) -> str | None:
    """None unless it is a type that records can have."""
    try:
        known = dns.rdatatype.RdataType.make(rtype)
    except (dns.exception.DNSException, ValueError):
        return None
    return dns.rdatatype.to_text(known) if known and not dns.rdatatype.is_metatype(known) else None


def number(rtype: str) -> int:
    return int(dns.rdatatype.from_text(rtype))


def parse_rdata(rtype: str, data: str) -> dns.rdata.Rdata:
    """Parse presentation form or RFC 3597 hex. Names count as absolute. Raises ValueError."""
    if not data.isprintable():
        raise ValueError("it has a control character")
    try:
        tokens = dns.tokenizer.Tokenizer(data)
        parsed = dns.rdata.from_text("IN", rtype, tokens, origin=dns.name.root, relativize=False)
        # dnspython reads "; text" as a comment. Here it would hide part of a value.
        if getattr(parsed, "rdcomment", None) is not None:
            raise ValueError("it has a semicolon outside quotes")
        return dns.rdata.from_wire("IN", rtype, wire := parsed.to_digestable(), 0, len(wire))
    except (dns.exception.DNSException, UnicodeError, OverflowError, struct.error) as problem:
        raise ValueError(str(problem).rstrip(".")) from None


def rdata_text(rdata: dns.rdata.Rdata) -> str:
    """Presentation form with digests and keys in one piece."""
    return rdata.to_text(chunksize=0)
