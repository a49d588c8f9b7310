"""Why a record that should be there is not.

Owners make the same few mistakes, and each leaves a trace in DNS. So this is a table: a row is a
finding's code, a small test that looks for that trace, and the remedy. The first row that finds
something is the cause, so a specific test stands above those that would also match. Nothing here
asks DNS. Verification and `inspect` each gather `Clues` in their own way.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from ...core.errors import quoted
from ...core.result import Finding
from ...core.text import CURLY_QUOTES
from ...core.txt import unquoted
from ..records import NAME_TYPES


class Clues(NamedTuple):
    name: str  # where the record belongs
    type: str
    fits: Callable[[str], object]  # whether some data is that of the record looked for
    seen: Sequence[str] = ()  # data of that type at the name
    elsewhere: Mapping[str, Sequence[str]] = MappingProxyType({})  # the same at other names
    zone: str = ""
    value: str = ""
    rivals: Sequence[str] = ()  # those of `seen` that the record should replace
    other_types: Sequence[tuple[str, str]] = ()  # at the name, in place of the record
    alias: str | None = None  # the target of the name's own CNAME
    proxied: bool = False
    fault: Finding | None = None  # why receivers reject the mail record that is there
    remembered: int = 0  # the seconds for which a resolver may repeat its answer
    strays: Mapping[str, Sequence[str]] = MappingProxyType({})  # the record at other names, with a second mistake


class Lead(NamedTuple):
    message: str
    data: str = ""  # what the owner entered
    place: str = ""  # and where, if that is not the right name


Leads = Iterator[Lead]


def _proxied(clues: Clues) -> Leads:
    if clues.proxied:
        yield Lead(f"{clues.name} is behind Cloudflare's proxy, which shows its own addresses in place of the record.")


def _in_quotes(clues: Clues, marks: str) -> Iterator[str]:
    for text in clues.seen if clues.type == "TXT" else ():
        has_marks = any(mark in text for mark in marks) or (text[:1] == "'" and '"' in marks)
        if has_marks and (clues.fits(unquoted(text)) or (text in clues.rivals and text[0] in marks)):
            yield text


def _curly_quotes(clues: Clues) -> Leads:
    for text in _in_quotes(clues, CURLY_QUOTES):
        yield Lead(f"{quoted(text)} has curly quotes, as a word processor makes them.", text)


def _pasted_quotes(clues: Clues) -> Leads:
    for text in _in_quotes(clues, '"'):
        if not any(mark in text for mark in CURLY_QUOTES):
            yield Lead(f"{quoted(text)} has quotes inside its value; the panel adds its own.", text)


def _rejected(code: str) -> Callable[[Clues], Leads]:
    def test(clues: Clues) -> Leads:
        if clues.fault and clues.fault.code == code:
            yield Lead(clues.fault.message)

    return test


def _target_suffixed(clues: Clues) -> Leads:
    for data in clues.seen if clues.type in NAME_TYPES else ():
        if data.split()[-1] == f"{clues.value.split()[-1]}{clues.zone}.":
            yield Lead(f"{clues.name} points at {data.split()[-1]}: the panel added the domain to the target.", data)


def _found_at(clues: Clues, doubled: bool) -> Iterator[tuple[str, str]]:
    for place, listed in clues.elsewhere.items():
        if place.startswith(clues.name + ".") == doubled:
            yield from ((place, data) for data in listed if clues.fits(unquoted(data) if clues.type == "TXT" else data))
    for place, listed in clues.strays.items():
        if place.startswith(clues.name + ".") == doubled:
            yield from ((place, data) for data in listed)


def _doubled_name(clues: Clues) -> Leads:
    for place, data in _found_at(clues, doubled=True):
        message = f"The record is at {place}, but belongs at {clues.name}. The panel adds the domain to the host."
        yield Lead(message, data, place)


def _wrong_name(clues: Clues) -> Leads:
    for place, data in _found_at(clues, doubled=False):
        yield Lead(f"The record is at {place}, but belongs at {clues.name}.", data, place)


def _wrong_type(clues: Clues) -> Leads:
    for rtype, data in clues.other_types:
        message = f"{clues.name} has {quoted(data)} as a record of type {rtype}, but needs the type {clues.type}."
        if others := [f"{each} {quoted(text)}" for each, text in clues.other_types if (each, text) != (rtype, data)]:
            message += f" These must go as well: {', '.join(others[:8])}."
        yield Lead(message, data)


def _cname_in_the_way(clues: Clues) -> Leads:
    if clues.alias:
        yield Lead(f"{clues.name} is a CNAME to {clues.alias}, and a CNAME allows no other record at its name.")


def _wrong_value(clues: Clues) -> Leads:
    for data in clues.rivals:
        is_sole = "._" in f".{clues.name}" or unquoted(data).lower().startswith("v=")
        cause = "is cut off" if data and clues.value.startswith(data) else "has another value"
        message = f"The {clues.type} record at {clues.name} {cause}: {quoted(data)}."
        if clues.type == "TXT" and not is_sole and not clues.value.startswith(data):
            message += " If another account still needs that one, keep it and add this one beside it."
        yield Lead(f"{message} If it was changed just now, resolvers may show that for {_time(clues)}.", data)


def _not_there(clues: Clues) -> Leads:
    message = f"{clues.name} does not have the {clues.type} record yet."
    yield Lead(f"{message} If it was added just now, resolvers may go on saying so for {_time(clues)}.")


def _time(clues: Clues) -> str:
    seconds = clues.remembered
    if not seconds:
        return "a short while"
    rough = f"{seconds / 3600:.0f} hours" if seconds >= 7200 else f"{seconds / 60:.0f} minutes"
    return f"up to {seconds} seconds" + (f" (about {rough})" if seconds >= 120 else "")


class Cause(NamedTuple):
    code: str
    test: Callable[[Clues], Leads]
    remedy: str  # {record} is the right record, in the words of the owner's control panel


_KEEP_ONE = "keep only one record of this kind at that name, with {record}"

CAUSES = (
    Cause("dc_proxied", _proxied, "switch the record's proxy off (DNS only, a grey cloud), and give it {record}"),
    Cause("curly_quotes", _curly_quotes, "enter the record again without any quotes, with {record}"),
    Cause("pasted_quotes", _pasted_quotes, "enter the record again without any quotes, with {record}"),
    Cause("spf_second_record", _rejected("spf_second_record"), "replace the SPF records by one, with {record}"),
    Cause("dmarc_second_record", _rejected("dmarc_second_record"), _KEEP_ONE),
    Cause("dkim_second_record", _rejected("dkim_second_record"), _KEEP_ONE),
    Cause("spf_bad_term", _rejected("spf_bad_term"), "correct that rule, or leave it out by entering {record}"),
    Cause(
        "spf_too_many_lookups",
        _rejected("spf_too_many_lookups"),
        "take the services that no longer send your mail out of the record with {record}",
    ),
    Cause("dc_target_suffixed", _target_suffixed, "end the target with a dot: enter {record}"),
    Cause("doubled_name", _doubled_name, "type the host without the domain: replace that record by one with {record}"),
    Cause("dc_wrong_type", _wrong_type, "replace that record by one with {record}"),
    Cause(
        "dc_cname_in_the_way",
        _cname_in_the_way,
        "delete the CNAME, unless a site still needs it and you can use another name. Then add a record with {record}",
    ),
    Cause("dc_wrong_value", _wrong_value, "change that record to {record}"),
    Cause("wrong_name", _wrong_name, "add the record at its own name, with {record}"),
    Cause("dc_not_there", _not_there, "add a record with {record}"),
)


def explain(clues: Clues) -> Iterator[tuple[Cause, Lead]]:
    """Everything that the clues show, the likeliest cause first. The last is always `dc_not_there`."""
    return ((cause, lead) for cause in CAUSES for lead in cause.test(clues))
