"""What to type for a wanted record, given what the zone has now."""

from collections.abc import Sequence

from ...core.result import Finding
from ...core.txt import unquoted
from ..discovery.panel import Entry, entry_for, lacks_apex_alias
from ..mail import receiver, spf, tags
from ..records import REGISTRY, relative, value_text
from ..template.render import Wanted
from .survey import Survey, own, readable
from .verdicts import Verdict, is_spf, spf_afterwards, spf_rules, tag_kind


async def entries(survey: Survey, rtype: str, host: str, value: str) -> list[Entry]:
    """One entry, except that where an apex cannot point at a name, it gets each of that name's addresses."""
    hosting = await survey.hosting
    if rtype == "APEXCNAME" and host == "@" and lacks_apex_alias(hosting.provider):
        answers = {each: await survey.maybe(value[:-1], each) for each in ("A", "AAAA")}
        if copies := [(each, data) for each, answer in answers.items() if answer for data in sorted(readable(answer))]:
            return [entry_for(hosting, each, host, data) for each, data in copies]
    return [entry_for(hosting, "NS" if rtype in REGISTRY else rtype, host, value)]


async def entry_of(survey: Survey, wanted: Wanted, verdict: Verdict, all_wanted: Sequence[Wanted]) -> Entry:
    rtype, value = wanted.record["type"], value_text(wanted.record, survey.zone)
    if is_spf(wanted) and (rtype == "SPFM" or spf_rules(wanted)):
        rtype, value = "TXT", await _spf_to_enter(survey, wanted, verdict, all_wanted)
    else:
        value = owners_policy(wanted, verdict) or value
    return (await entries(survey, rtype, relative(wanted.owner, survey.zone), value))[0]


async def _spf_to_enter(survey: Survey, wanted: Wanted, verdict: Verdict, all_wanted: Sequence[Wanted]) -> str:
    """What else entering it would do goes to the call's findings."""
    effects: list[Finding] = []
    text = whole_spf(wanted, verdict, all_wanted, effects)
    if verdict.state != "present":
        survey.call.findings += [each for each in effects if each.code == "spf_softened"]
        if not (verdict.fault and verdict.fault.code == "spf_too_many_lookups"):
            survey.call.findings += spf_afterwards(await survey.spf_policy(wanted.owner, text), text, text.split())
    return text


def owners_policy(wanted: Wanted, verdict: Verdict) -> str | None:
    """The owner's own DMARC policy is not to be traded for a template's default."""
    if tag_kind(wanted) is not tags.DMARC or wanted.source.essential != "OnApply":
        return None
    policies = filter(tags.is_dmarc_policy, map(unquoted, verdict.seen))
    return next((text for text in policies if not tags.DMARC.satisfies(text, wanted.record["data"])), None)


def whole_spf(wanted: Wanted, verdict: Verdict, all_wanted: Sequence[Wanted], findings: list[Finding]) -> str:
    """The one SPF record that the name should have: the owner's rules and the template's."""
    if verdict.state == "present":
        return receiver.records_in(verdict.seen)[0]
    rules = [rule for w in all_wanted if w.owner == wanted.owner for rule in spf_rules(w)]
    existing = [text for text in map(unquoted, own(verdict.answer)) if spf.is_spf(text)]
    if not existing and wanted.record["type"] == "TXT":
        return wanted.record["data"]
    sound = [
        " ".join(t for t in text.split() if t not in receiver.syntax_errors(text) or t in rules) for text in existing
    ]
    reached = set(spf_rules(wanted)) - set(verdict.lacking)
    return spf.merge(sound, [rule for rule in rules if rule not in reached], wanted.owner, findings)
