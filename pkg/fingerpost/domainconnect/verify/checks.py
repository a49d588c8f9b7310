"""Whether a template's records have arrived in DNS (4.2.5), and if not, why."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from ...core.errors import quoted
from ...core.result import Data, Finding, Refusal, error, info, warning
from ...core.txt import unquoted
from ...core.urls import split_url
from ...net.call import Call
from ...net.tasks import Tasks, together
from ..discovery.apex import find_zone, host_of
from ..discovery.panel import Entry, described, where
from ..records import relative, value_text
from ..template.order import Order
from ..template.render import Rendering, Wanted
from . import clues, hazards
from .causes import CAUSES, Cause, Lead, explain
from .entries import entry_of
from .leftovers import ask_ahead, leftovers
from .survey import Survey, contents
from .verdicts import State, Verdict, is_attempt, is_spf, judge


@dataclass(frozen=True)
class Check(Data):
    """One expected record, and the data `seen` at its full `name`.

    `cause` is the code of the `finding` that says why it is missing. `enter` is what to type into the control panel.
    """

    type: str
    host: str
    value: str
    state: State
    seen: tuple[str, ...]
    cause: str | None = None
    enter: Entry | None = None
    finding: Finding | None = None
    name: str = ""


@dataclass(frozen=True)
class Verification(Data):
    """`verified` is true when records are present and none is missing. `settled` is false while waiting may help."""

    domain: str
    host: str
    verified: bool
    checks: tuple[Check, ...]
    settled: bool = True


async def verify(call: Call, order: Order, issuers: Sequence[str] | None) -> Verification:
    authorities = hazards.read_issuers(issuers)
    zone = await find_zone(call)
    if zone == call.name and order.template.host_required and order.template.delegates:
        # The template has made the name a zone of its own; it was applied in the one above.
        with suppress(Refusal):
            zone = await find_zone(call.part(zone.partition(".")[2]))
    rendering = order.at(zone, host_of(call.name, zone))
    call.findings += rendering.findings
    async with Tasks() as tasks:
        survey = Survey.begin(call, zone, tasks)
        ask_ahead(survey, rendering)
        dangers = tasks.start(hazards.look(survey, rendering, authorities, applied=True))
        checked = await together(_check(survey, rendering, wanted) for wanted in rendering.wanted)
        checks, verdicts = [check for check, _ in checked], [verdict for _, verdict in checked]
        for check, verdict in checked:
            call.findings += (*verdict.notes, *filter(None, [check.finding]))
        call.findings += await leftovers(survey, rendering, verdicts) + await dangers
    settled = not any(verdict.state == "missing" or verdict.undecided for verdict in verdicts)
    verified = settled and any(verdict.state == "present" for verdict in verdicts)
    return Verification(zone, rendering.host, verified, tuple(checks), settled)


async def _check(survey: Survey, rendering: Rendering, wanted: Wanted) -> tuple[Check, Verdict]:
    views = await _opinions(survey, rendering, wanted)
    view, verdict = next((pair for pair in views if pair[1].state != "missing"), views[0])
    finding = None
    if verdict.state == "missing":
        verdict, cause, lead = await _diagnosis(views, rendering, wanted)
    elif view is not survey:
        verdict = verdict._replace(notes=(*verdict.notes, _disagreement(wanted, views[0][1])))
    enter = await entry_of(survey, wanted, verdict, rendering.wanted)
    if verdict.state == "missing":
        fix = f"{where(await survey.hosting)}, {cause.remedy.format(record=described(enter))}"
        finding = (warning if cause.code == "dc_not_there" else error)(cause.code, lead.message, fix)
    elif verdict.state == "unverifiable":
        finding = _unverifiable(wanted, verdict)
    check = Check(
        wanted.record["type"],
        relative(wanted.owner, survey.zone),
        value_text(wanted.record, survey.zone),
        verdict.state,
        verdict.seen,
        finding.code if finding and verdict.state == "missing" else None,
        enter,
        finding,
        wanted.owner,
    )
    return check, verdict


async def _opinions(survey: Survey, rendering: Rendering, wanted: Wanted) -> list[tuple[Survey, Verdict]]:
    """A resolver remembers absence, so every provider is asked before a record is called missing."""
    first = await judge(survey, wanted, rendering.wanted)
    opinions = [(survey, first)]
    others = survey.other_views(first.answer.provider) if first.state == "missing" else []
    asking = [survey.tasks.start(judge(view, wanted, rendering.wanted)) for view in others]
    verdicts = await together(survey.optional(f"another provider about {wanted.owner}", task) for task in asking)
    # A provider that writes texts bare cannot show pasted quotes: they read as its own.
    meant = {unquoted(text) for text in first.answer.texts} - set(first.answer.texts)
    stripped = {text for text in meant if is_attempt(wanted, text, survey.zone)}
    for view, verdict in zip(others, verdicts, strict=True):
        if verdict and (verdict.answer.bare or stripped.isdisjoint(verdict.answer.texts)):
            opinions.append((view, verdict))
    return opinions


async def _diagnosis(
    views: Sequence[tuple[Survey, Verdict]], rendering: Rendering, wanted: Wanted
) -> tuple[Verdict, Cause, Lead]:
    """The most specific cause that any provider shows, since one may still remember the time before the mistake."""
    seconds = max(verdict.answer.ttl for _, verdict in views)
    gathered = await together(clues.gather(view, rendering, wanted, verdict) for view, verdict in views)
    found = [
        (verdict, *next(explain(each._replace(remembered=seconds))))
        for (_, verdict), each in zip(views, gathered, strict=True)
    ]
    return min(found, key=lambda each: (CAUSES.index(each[1]), not contents(each[0].answer)))


def _disagreement(wanted: Wanted, behind: Verdict) -> Finding:
    message = (
        f"The {wanted.record['type']} record at {wanted.owner} is there, but {split_url(behind.answer.provider).host} "
        f"does not show it yet. It may keep its old answer for up to {behind.answer.ttl} seconds."
    )
    return info("providers_disagree", message)


def _unverifiable(wanted: Wanted, verdict: Verdict) -> Finding:
    message = f"DNS cannot show whether the {wanted.record['type']} at {wanted.owner} is set up."
    if is_spf(wanted):
        cause = "one that could not be asked" if verdict.undecided else "one whose name depends on each mail (a macro)"
        message = f"The SPF record at {wanted.owner} lacks {quoted(verdict.lacking[0])}, but includes {cause}."
    return warning("dc_unverifiable", message)
