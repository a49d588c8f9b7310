"""A template held against a live zone, where a record may be in place in another form than the template's."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from ...core.result import Finding, warning
from ...core.txt import unquoted
from ...net.tasks import together
from ..mail import receiver, spf
from ..records import ZoneRecord, identity, owner
from ..template.render import Rendering, Wanted
from ..verify.causes import Clues, explain
from ..verify.clues import is_behind_proxy
from ..verify.entries import owners_policy, whole_spf
from ..verify.survey import Survey, own
from ..verify.verdicts import Verdict, fits, is_attempt, is_spf, judge, spf_rules, tag_kind
from ..zone.apply import edit_for
from ..zone.edit import Edit
from .live import read_live


class Draft(NamedTuple):
    rendering: Rendering
    verdicts: list[Verdict]
    live: list[ZoneRecord]
    proxied: list[str]  # names whose real records Cloudflare hides

    def edit(self, *, by_hand: bool) -> Edit:
        """`by_hand` does better than a provider, which replaces an owner's policy or adds a second beside it."""
        zone = self.rendering.zone
        mended = [self._without_quotes(record) for record in self.live]
        present = {identity(record, zone) for record in self.live}
        wanted: list[Wanted] = []
        for each, verdict in zip(self.rendering.wanted, self.verdicts, strict=True):
            if by_hand and (text := self._corrected(each, verdict)):
                wanted.append(each._replace(record=each.record | {"type": "TXT", "data": text}))
            else:
                wanted += _still_wanted(each, verdict, present, zone, by_hand)
        edit = edit_for(self.rendering._replace(wanted=wanted), mended)
        if by_hand:
            _remove_rivals(edit, wanted)
        # A resolver's TTLs count down, so they say nothing about the zone's.
        edit.cancel_out(same_ttl=False)
        for at, (record, meant) in enumerate(zip(self.live, mended, strict=True)):
            if record is not meant:
                if at not in edit.removed and identity(meant, zone) not in present:
                    edit.added.append((meant, "It is the same record without the quotes."))
                edit.records[at], edit.removed[at] = record, "It has quotes inside its value."
                edit.findings += _on_quotes(record, zone)
        return edit

    def _corrected(self, wanted: Wanted, verdict: Verdict) -> str | None:
        """The owner's own mail record as it should be, where receivers reject it now."""
        if spf_rules(wanted) and any(map(receiver.syntax_errors, receiver.records_in(own(verdict.answer)))):
            lacking_all = Verdict("missing", verdict.answer, lacking=tuple(spf_rules(wanted)))
            return whole_spf(wanted, lacking_all, self.rendering.wanted, [])
        return owners_policy(wanted, verdict) if verdict.state == "missing" else None

    def _without_quotes(self, record: ZoneRecord) -> ZoneRecord:
        """A record of the template's that was entered with quotes, as it was meant. Any other as it is."""
        zone, text = self.rendering.zone, record["data"]
        if record["type"] != "TXT" or (meant := unquoted(text)) == text:
            return record
        here = [
            w for w in self.rendering.wanted if w.owner == owner(record, zone) and w.record["type"] in ("TXT", "SPFM")
        ]
        if any(w.record["data"] == text for w in here):
            return record
        is_ours = any(spf.is_spf(meant) if is_spf(w) else fits(w, meant, zone) for w in here)
        return record | {"data": meant} if is_ours else record


async def make_draft(survey: Survey, rendering: Rendering) -> Draft:
    judging = [survey.tasks.start(judge(survey, wanted, rendering.wanted)) for wanted in rendering.wanted]
    live = await read_live(survey, rendering)
    # What could not be judged is planned as the template has it.
    judged = await together(survey.optional("a record's target", task) for task in judging)
    verdicts = [verdict or Verdict("missing") for verdict in judged]
    absent = [w for w, verdict in zip(rendering.wanted, verdicts, strict=True) if verdict.state != "present"]
    hidden = await together(is_behind_proxy(survey, wanted) for wanted in absent)
    proxied = sorted({wanted.owner for wanted, is_hidden in zip(absent, hidden, strict=True) if is_hidden})
    live = [r for r in live if r["type"] not in ("A", "AAAA", "HTTPS") or owner(r, survey.zone) not in proxied]
    return Draft(rendering, verdicts, live, proxied)


def _still_wanted(wanted: Wanted, verdict: Verdict, present: set[Hashable], zone: str, by_hand: bool) -> list[Wanted]:
    """The wanted record, or the live records that do its job, so that an edit keeps those."""
    if verdict.stand_ins and all(identity(record, zone) in present for record in verdict.stand_ins):
        return [wanted._replace(record=record) for record in verdict.stand_ins]
    if by_hand and verdict.state == "present" and (tag_kind(wanted) or is_spf(wanted)):
        return []
    rules = spf_rules(wanted)
    has_own = not verdict.answer.aliases and any(("TXT", wanted.owner, text) in present for text in verdict.seen)
    if rules and has_own and (by_hand or wanted.record["type"] == "SPFM"):
        return [wanted._replace(record=wanted.record | {"type": "SPFM", "data": " ".join(verdict.lacking)})]
    return [wanted]


def _remove_rivals(edit: Edit, wanted: Sequence[Wanted]) -> None:
    for each in wanted:
        if each.record["type"] == "TXT" and (is_spf(each) or tag_kind(each)):
            for held in edit.remaining():
                text = held.record["data"]
                if (
                    held.owner == each.owner
                    and text != each.record["data"]
                    and is_attempt(each, unquoted(text), edit.domain)
                ):
                    edit.remove(held, "A name may have only one record of this kind.")


def _on_quotes(record: ZoneRecord, zone: str) -> Iterator[Finding]:
    for cause, lead in explain(Clues(owner(record, zone), "TXT", bool, [record["data"]])):
        if lead.data:
            yield warning(cause.code, lead.message, unquoted(lead.data))
