"""Whether one wanted record is there, judged as those who use it would judge it."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Literal, NamedTuple

from ...core.errors import quoted
from ...core.result import Finding, error, info, warning
from ...net.rdata import is_known_type
from ...net.reply import Answer
from ..mail import receiver, spf, tags
from ..records import NAME_TYPES, REDIRECTS, REGISTRY, ZoneRecord, from_dns, identity, value_text
from ..template.render import Wanted
from .survey import Survey, own, readable

State = Literal["present", "missing", "unverifiable"]


class Verdict(NamedTuple):
    state: State
    answer: Answer = Answer()  # to the main question
    seen: tuple[str, ...] = ()
    notes: tuple[Finding, ...] = ()
    fault: Finding | None = None  # why receivers reject what is there
    stand_ins: tuple[ZoneRecord, ...] = ()  # live records that differ from the wanted one and do its job
    lacking: tuple[str, ...] = ()  # SPF rules
    undecided: bool = False  # unverifiable only because something could not be asked
    only: str | None = None  # the provider, if this is a second opinion


def spf_rules(wanted: Wanted) -> list[str]:
    """Empty unless the record is there for its SPF rules."""
    rtype, data = wanted.record["type"], wanted.record["data"]
    if rtype == "SPFM":
        return data.split()
    return list(spf.effective(data).values()) if rtype == "TXT" and spf.is_spf(data) else []


def is_spf(wanted: Wanted) -> bool:
    return wanted.record["type"] == "SPFM" or (wanted.record["type"] == "TXT" and spf.is_spf(wanted.record["data"]))


def tag_kind(wanted: Wanted) -> tags.Kind | None:
    return tags.kind_of(wanted.owner, wanted.record["data"]) if wanted.record["type"] == "TXT" else None


def asked_type(wanted: Wanted) -> str:
    rtype = wanted.record["type"]
    return "NS" if rtype in REGISTRY else "A" if rtype in (*REDIRECTS, "APEXCNAME") else rtype.replace("SPFM", "TXT")


def fits(wanted: Wanted, data: str, zone: str) -> bool:
    """Whether this data, by itself, is what the template asks for."""
    if rules := spf_rules(wanted):
        return bool(receiver.records_in([data])) and not receiver.Policy(wanted.owner, data, {}).lacking(rules)
    if kind := tag_kind(wanted):
        return kind.satisfies(data, wanted.record["data"])
    rtype = asked_type(wanted)
    live = from_dns(wanted.owner, rtype, 0, data, zone)
    return identity(live, zone) == identity(wanted.record | {"type": rtype}, zone)


def has_target(wanted: Wanted, data: str, zone: str) -> bool:
    """Whether the data names the wanted host, whatever its numbers, and even with the domain appended."""
    if wanted.record["type"] not in NAME_TYPES:
        return False
    target = value_text(wanted.record, zone).rpartition(" ")[2]
    return data.rpartition(" ")[2] in (target, f"{target}{zone}.")


def is_attempt(wanted: Wanted, text: str, zone: str) -> bool:
    """Whether the text is the wanted one, or another of a kind that a name may have only one of."""
    if is_spf(wanted):
        return spf.is_spf(text)
    if kind := tag_kind(wanted):
        return kind.is_one(text)
    return wanted.record["type"] == "TXT" and fits(wanted, text, zone)


def _state(present: object) -> State:
    return "present" if present else "missing"


def _as_records(answer: Answer, name: str, data: Sequence[str], zone: str) -> tuple[ZoneRecord, ...]:
    return tuple(from_dns(name, r.type, r.ttl, r.data, zone) for r in answer.records if r.data in data)


async def _exact(survey: Survey, wanted: Wanted, _: Sequence[Wanted]) -> Verdict:
    if not is_known_type(asked_type(wanted)):
        return Verdict("unverifiable")
    answer = await survey.ask(wanted.owner, asked_type(wanted))
    return Verdict(_state(any(fits(wanted, data, survey.zone) for data in own(answer))), answer, own(answer))


async def _redirect(survey: Survey, wanted: Wanted, _: Sequence[Wanted]) -> Verdict:
    """DNS shows only that the name has an address."""
    answer = await survey.ask(wanted.owner, "A")
    return Verdict("unverifiable" if answer.records else "missing", answer, answer.texts)


async def _cname(survey: Survey, wanted: Wanted, all_wanted: Sequence[Wanted]) -> Verdict:
    verdict = await _exact(survey, wanted, all_wanted)
    if verdict.seen or verdict.answer.no_such_name:
        return verdict
    # A name with an underscore is mostly there for a text, such as a key or a policy.
    types = ("A", "AAAA", *["TXT"] * ("._" in f".{wanted.owner}"))
    shown = await _flattened(survey, wanted, types)
    if not shown:
        return verdict
    message = (
        f"{wanted.owner} shows its target's records in place of the CNAME. That is right if the DNS host "
        "flattens it; copies made by hand will go stale."
    )
    seen = tuple(record["data"] for record in shown)
    return Verdict("present", verdict.answer, seen, (info("dc_flattened", message),), stand_ins=shown)


async def _apex_alias(survey: Survey, wanted: Wanted, _: Sequence[Wanted]) -> Verdict:
    shown = await _flattened(survey, wanted, ("A", "AAAA"))
    answer = await survey.ask(wanted.owner, "A")
    if answer.aliases:  # below the apex, a real CNAME does the same
        return Verdict(_state(shown), answer, answer.texts)
    return Verdict(_state(shown), answer, answer.texts, stand_ins=shown)


async def _flattened(survey: Survey, wanted: Wanted, types: Sequence[str]) -> tuple[ZoneRecord, ...]:
    """The name's records that its target has too. Addresses differ by where one asks from, so one is enough."""
    target = value_text(wanted.record, survey.zone)[:-1]
    questions = [(survey.ask(wanted.owner, rtype), survey.ask(target, rtype)) for rtype in types]
    shown: tuple[ZoneRecord, ...] = ()
    for here, there in questions:
        if (answer := await here).records:
            shown += _as_records(answer, wanted.owner, readable(await there), survey.zone)
    return shown


async def _mx(survey: Survey, wanted: Wanted, all_wanted: Sequence[Wanted]) -> Verdict:
    """Priorities only put a name's mail servers in order, so other numbers in the same order do the same."""
    verdict = await _exact(survey, wanted, all_wanted)
    group = [
        value_text(w.record, survey.zone) for w in all_wanted if (w.owner, w.record["type"]) == (wanted.owner, "MX")
    ]
    if verdict.state == "present" or _ranked(group) != _ranked(verdict.seen):
        return verdict
    target = value_text(wanted.record, survey.zone).partition(" ")[2]
    live = [data for data in verdict.seen if data.partition(" ")[2] == target]
    message = (
        f"The MX record for {target} at {wanted.owner} has the priority {live[0].split()[0]}, which does the same."
    )
    stand_ins = _as_records(verdict.answer, wanted.owner, live, survey.zone)
    return verdict._replace(state="present", notes=(info("dc_priority_differs", message),), stand_ins=stand_ins)


def _ranked(exchanges: Sequence[str]) -> set[tuple[int, str]]:
    pairs = [(int(priority), target) for priority, _, target in (data.partition(" ") for data in exchanges)]
    order = sorted({priority for priority, _ in pairs})
    return {(order.index(priority), target) for priority, target in pairs}


async def _tagged(survey: Survey, wanted: Wanted, _: Sequence[Wanted]) -> Verdict:
    """Receivers follow a CNAME to these, as to SPF."""
    kind, name = tag_kind(wanted), wanted.owner
    assert kind is not None
    answer = await survey.ask(name, "TXT")
    verdict = Verdict("missing", answer, answer.texts)
    texts = [text for text in answer.texts if kind.is_one(text)]
    if len(texts) > 1:
        return verdict._replace(fault=second_record(kind.second_record, kind.title, name, len(texts)))
    if texts and kind.satisfies(texts[0], wanted.record["data"]):
        return verdict._replace(state="present", stand_ins=_as_records(answer, name, texts, survey.zone))
    if texts and wanted.source.essential == "OnApply" and tags.is_dmarc_policy(texts[0]):
        message = f"{name} has the owner's own policy, {quoted(texts[0])}, which will do in place of the template's."
        return verdict._replace(state="present", notes=(info("dc_owner_policy", message),))
    return verdict


def second_record(code: str, title: str, name: str, count: int) -> Finding:
    return error(code, f"{name} has {count} {title} records. Receivers take that as badly as none.")


async def _spf(survey: Survey, wanted: Wanted, _: Sequence[Wanted]) -> Verdict:
    name, rules = wanted.owner, spf_rules(wanted)
    # These are needed if the set-up is right, wherever the record has them. Asking now saves a round trip.
    for target in receiver.Policy(name, " ".join([spf.VERSION, *rules]), {}).needed:
        survey.ask(target, "TXT")
    answer = await survey.ask(name, "TXT")
    records = receiver.records_in(answer.texts)
    verdict = Verdict("missing", answer, tuple(filter(spf.is_spf, answer.texts)), lacking=tuple(rules))
    if len(records) != 1:
        return verdict._replace(
            fault=second_record("spf_second_record", "SPF", name, len(records)) if records else None
        )
    policy = await survey.spf_policy(name, records[0])
    verdict = verdict._replace(lacking=tuple(policy.lacking(rules)), notes=tuple(dead_ends(policy)))
    if fault := spf_fault(policy, records[0], rules):
        return verdict._replace(fault=fault)
    if wanted.record["type"] == "TXT" and not rules:  # such as "v=spf1 -all", which no other record satisfies
        return verdict._replace(state=_state(records[0].lower().split() == wanted.record["data"].lower().split()))
    if verdict.lacking and (policy.failed or policy.macros):
        return verdict._replace(state="unverifiable", undecided=bool(policy.failed))
    return verdict._replace(state=_state(not verdict.lacking))


def spf_fault(policy: receiver.Policy, record: str, rules: Sequence[str]) -> Finding | None:
    """What voids the whole record. The template's own rules have had their findings when they were read."""
    if bad := [term for term in receiver.syntax_errors(record) if term not in rules]:
        message = f"The SPF record at {policy.name} has the malformed rule {quoted(bad[0])}, which voids all of it."
        return error("spf_bad_term", message)
    if not policy.is_over_limit:
        return None
    count = f"{'at least ' * bool(policy.needed or policy.failed or policy.macros)}{policy.lookups}"
    cause = f"loops through {policy.loop}" if policy.loop else f"needs {count} DNS lookups with its includes"
    message = f"The SPF record at {policy.name} {cause}. Receivers reject it after {spf.LOOKUP_LIMIT} lookups."
    return error("spf_too_many_lookups", message)


def spf_afterwards(policy: receiver.Policy, record: str, rules: Sequence[str]) -> list[Finding]:
    """`spf_fault`, as a warning about a record that is not published yet."""
    fault = spf_fault(policy, record, rules)
    fix = "Take out what is malformed, and the services that no longer send mail."
    return [warning(fault.code, f"Afterwards: {fault.message}", fix)] if fault else []


def dead_ends(policy: receiver.Policy) -> list[Finding]:
    return [
        warning(
            "spf_broken_include",
            f"The SPF record at {policy.name} leads to {quoted(target)}, which {cause}. Receivers that get there fail.",
            "If that service is no longer used, take its rule out of the record. Otherwise ask it for the right one.",
        )
        for target, cause in policy.dead_ends.items()
    ]


Judge = Callable[[Survey, Wanted, Sequence[Wanted]], Awaitable[Verdict]]

_BY_TYPE: dict[str, Judge] = {"CNAME": _cname, "APEXCNAME": _apex_alias, "MX": _mx} | dict.fromkeys(
    REDIRECTS, _redirect
)


async def judge(survey: Survey, wanted: Wanted, all_wanted: Sequence[Wanted]) -> Verdict:
    chosen = _spf if is_spf(wanted) else _tagged if tag_kind(wanted) else _BY_TYPE.get(wanted.record["type"], _exact)
    return (await chosen(survey, wanted, all_wanted))._replace(only=survey.only)
