"""Reading one DoH JSON reply. The format has no standard, so every known spelling is accepted."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..core import limits
from ..core.errors import FingerpostError, quoted
from ..core.names import is_within
from ..core.result import Proof, Record
from ..core.text import load_object, whole_number
from .rdata import COMMON_TYPES, canonical, negative_ttl, type_number

_RCODES = {1: "FORMERR", 2: "SERVFAIL", 4: "NOTIMP", 5: "REFUSED"}

# Extended DNS errors (RFC 8914).
_BOGUS = {
    6: "DNSSEC validation failed",
    7: "a signature has expired",
    8: "a signature is not valid yet",
    9: "no key matches the DS record",
    10: "signatures are missing",
    11: "no key is a zone key",
    12: "the proof of absence is missing",
}
_FILTERED = {15: "blocked", 16: "censored", 17: "filtered"}
_EXTENDED = _BOGUS | _FILTERED | {22: "no name server of the domain answers", 23: "a name server could not be asked"}


class Question(NamedTuple):
    name: str
    type: str
    unchecked: bool = False  # ask with cd=1, which turns DNSSEC validation off
    signed: bool = False  # ask with do=1 as well, for the signatures


class Row(NamedTuple):
    owner: str
    type: int
    ttl: int
    data: str


class Sections(NamedTuple):
    """A reply as it came, for checking its signatures."""

    answer: list[Row]
    authority: list[Row]


class Answer(NamedTuple):
    """The records at the end of the CNAME chain. None at all means absence."""

    records: tuple[Record, ...] = ()
    aliases: tuple[Record, ...] = ()  # the chain itself
    dnssec: bool = False
    ttl: int = 0
    expires_at: float = 0
    zone: str | None = None  # from the SOA of a negative answer, unless a CNAME led there
    no_such_name: bool = False
    unreadable: tuple[str, ...] = ()  # data that is passed on as it came
    provider: str = ""  # who gave it
    sections: Sections | None = None  # only for a question that is `signed`
    proof: Proof | None = None
    bare: bool = False  # no data started with a quote, so none can have lost quotes of its own

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(record.data for record in self.records)


class BadReply(Exception):
    """The provider did not answer the question."""

    def __init__(self, outcome: str, cause: str, *, bogus: bool = False) -> None:
        super().__init__(cause)
        self.outcome, self.bogus = outcome, bogus


def read_reply(body: bytes, question: Question, now: float, provider: str = "") -> Answer:
    try:
        reply = load_object(body, "the reply", limits.DOH_REPLY_BYTES)
    except FingerpostError as problem:
        raise BadReply("bad-reply", problem.message.rstrip(".")) from None
    status = _field(reply, "Status", int)
    errors = _extended_errors(reply)
    if any(code in _FILTERED for code in errors):
        raise BadReply("filtered", f"it filters the name, so its answer is not the domain's{_told(errors)}")
    if status not in (0, 3):
        cause = f"it answered {_RCODES.get(status, f'status {status}')}{_told(errors)}"
        raise BadReply("servfail" if status == 2 else "bad-reply", cause, bogus=any(code in _BOGUS for code in errors))
    if _field(reply, "TC", bool, False):
        raise BadReply("bad-reply", "the reply was truncated")
    wanted = type_number(question.type)
    for asked in _section(reply, "Question"):
        if _owner(asked) != question.name or asked.get("type", wanted) not in (wanted, question.type):
            raise BadReply("bad-reply", "the reply is to another question")

    rows, authority = _rows(reply, "Answer"), _rows(reply, "Authority")
    aliases, name = ([], question.name) if question.type == "CNAME" else _follow(rows, question.name)
    found = [row for row in rows if row.owner == name and row.type == wanted and status == 0]
    soa = next(
        (r for r in authority if r.type == COMMON_TYPES["SOA"] and (not r.owner or is_within(name, r.owner))),
        None,
    )
    ttls = [row.ttl for row in found] or [min(soa.ttl, negative_ttl(soa.data)) if soa else 0]
    ttl = min(ttls + [alias.ttl for alias in aliases])

    texts, unreadable = read_data(question.type, [row.data for row in found])
    return Answer(
        records=tuple(Record(name or ".", question.type, ttl, text) for text in texts),
        aliases=tuple(aliases),
        dnssec=_field(reply, "AD", bool, False) and not question.unchecked,
        ttl=ttl,
        expires_at=now + ttl,
        zone=soa.owner if soa and not found and not aliases else None,
        no_such_name=status == 3,
        unreadable=unreadable,
        provider=provider,
        bare=not any(row.data.startswith('"') for row in found),
        sections=Sections(rows, authority) if question.signed else None,
    )


def read_data(rtype: str, spelt: Iterable[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Each distinct record's data in its one spelling, and those that cannot be read and stay as they came."""
    texts, unreadable = {}, []
    for data in spelt:
        try:
            texts[canonical(rtype, data)] = True
        except ValueError:
            texts[data] = True
            unreadable.append(data)
    return tuple(texts), tuple(unreadable)


def _extended_errors(reply: dict[str, Any]) -> dict[int, str]:
    """The text of each extended error, by its code. Google lists objects; Cloudflare writes comments."""
    listed, comments = reply.get("extended_dns_errors"), reply.get("Comment")
    errors = {
        each["info_code"]: str(each.get("extra_text") or "")
        for each in (listed if isinstance(listed, list) else ())
        if isinstance(each, dict) and type(each.get("info_code")) is int
    }
    for comment in comments if isinstance(comments, list) else (comments,):
        if isinstance(comment, str) and comment.startswith("EDE("):
            digits, _, text = comment[4:].partition(")")
            if (code := whole_number(digits, 65535)) is not None:
                errors[code] = text.lstrip(": ")
    return errors


def _told(errors: dict[int, str]) -> str:
    told = [
        " ".join(filter(None, (_EXTENDED.get(code, f"extended error {code}"), text and quoted(text, 160))))
        for code, text in list(errors.items())[:3]
    ]
    return f" ({'; '.join(told)})" if told else ""


def _follow(rows: list[Row], name: str) -> tuple[list[Record], str]:
    """The CNAME chain from `name`, and where it ends."""
    cnames = {row.owner: row for row in rows if row.type == COMMON_TYPES["CNAME"]}
    chain: list[Record] = []
    while row := cnames.get(name):
        if len(chain) == limits.CNAME_CHAIN:
            raise BadReply("bad-reply", f"the CNAME chain loops or is longer than the limit of {limits.CNAME_CHAIN}")
        try:
            target = canonical("CNAME", row.data)
        except ValueError:
            raise BadReply("bad-reply", "a CNAME in the reply has no readable target") from None
        chain.append(Record(name, "CNAME", row.ttl, target))
        name = target.removesuffix(".")
    return chain, name


def _field(entry: dict[str, Any], key: str, kind: type, default: object = None) -> Any:
    value = entry.get(key, default)
    if type(value) is not kind:
        raise BadReply("bad-reply", f"the reply is not DoH JSON ({key} is missing or of the wrong type)")
    return value


def _section(reply: dict[str, Any], key: str) -> list[dict[str, Any]]:
    entries = reply.get(key)
    if key == "Question" and isinstance(entries, dict):
        return [entries]
    if entries is not None and not (isinstance(entries, list) and all(type(e) is dict for e in entries)):
        raise BadReply("bad-reply", f"the reply is not DoH JSON ({key} is not a list of objects)")
    return entries or []


def _owner(entry: dict[str, Any]) -> str:
    name: str = _field(entry, "name", str)
    return name.lower().removesuffix(".")


def _rows(reply: dict[str, Any], key: str) -> list[Row]:
    rows = []
    for entry in _section(reply, key):
        ttl = _field(entry, "TTL", int)
        # RFC 2181: a TTL with its top bit set counts as zero.
        ttl = ttl if 0 <= ttl <= limits.TTL_SECONDS else 0
        rows.append(Row(_owner(entry), _field(entry, "type", int), ttl, _field(entry, "data", str)))
    return rows
