"""Applying a template to a zone: all of it, or an error and nothing."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from ...core.errors import quoted, require_text
from ...core.result import Json, warning
from ..mail import spf
from ..records import ZoneRecord, ancestors, identity, owner
from ..template.consistency import check_consistent
from ..template.reading import TemplateInput, parse_template
from ..template.render import Rendering, Wanted, render
from .conflicts import conflict
from .edit import Edit, Held, Plan
from .merge import merge_spf
from .normal import ZoneInput
from .state import Instance, Marker, instance_of, is_essential, marks_of, spf_claims, with_marks


def apply_template(
    template: TemplateInput,
    zone: ZoneInput,
    *,
    domain: str,
    host: str = "",
    params: Mapping[str, Any] | None = None,
    groups: Sequence[str] | None = None,
    track: bool = False,
    instance_id: str | None = None,
    redirect_records: Sequence[Mapping[str, Any]] | None = None,
) -> Plan:
    """What the template does to the zone. No argument is changed.

    `track` keeps template state in each record's `_dc`. `redirect_records` are the address records
    of the DNS provider's redirect service, which REDIR301 and REDIR302 need.
    """
    rendering = render(parse_template(template), domain, host, params, groups, redirect_records)
    if instance_id is not None:
        require_text(instance_id, "The instance id")
    marker = Marker(rendering, host if host == "@" else rendering.host, instance_id) if track else None
    edit = edit_for(rendering, zone, marker)
    edit.cancel_out()
    return edit.plan()


def edit_for(rendering: Rendering, zone: ZoneInput, marker: Marker | None = None) -> Edit:
    check_consistent(rendering)
    wanted, domain = rendering.wanted, rendering.zone
    edit = Edit(zone, domain, (w.owner for w in wanted), (w.owner for w in wanted if w.record["type"] == "NS"))
    edit.findings += rendering.findings
    _remove_conflicts(edit, wanted)
    dropped = _settle_instances(edit, marker, wanted) if marker else set()

    def leaving(mark: Json) -> bool:
        return marker is not None and (marker.supersedes(mark) or instance_of(mark) in dropped)

    merging = {w.owner for w in wanted if w.record["type"] == "SPFM"}
    merging |= {held.owner for held in edit.remaining() if any(map(leaving, spf_claims(held.record)))}
    rules: dict[str, list[Wanted]] = {}
    plain: list[Wanted] = []
    for each in wanted:
        merges = each.record["type"] == "SPFM" or (each.owner in merging and _is_spf(each.record))
        (rules.setdefault(each.owner, []) if merges else plain).append(each)
    _add_records(edit, plain, marker, leaving)

    existing: dict[str, list[Held]] = {}
    for held in edit.remaining():
        if _is_spf(held.record):
            existing.setdefault(held.owner, []).append(held)
    for name, asking in rules.items():
        merge_spf(edit, asking, existing.pop(name, []), marker, leaving)
    adding_spf = {owner(record, domain) for record, _ in edit.added if _is_spf(record)}
    for name, records in existing.items():
        for held in records:
            edit.replace(held, edit.withdraw_spf(held, leaving), "A template's SPF rules are withdrawn.")
        if name in adding_spf:
            message = f"{name} will have two SPF records, which receivers reject."
            edit.findings.append(warning("spf_second_record", message, "Use an SPFM record in the template."))
    return edit


def _add_records(edit: Edit, wanted: list[Wanted], marker: Marker | None, leaving: Callable[[Json], bool]) -> None:
    """Add what is not there yet. A record that another application wrote gets this one's mark as well."""
    missing: dict[Hashable, Wanted] = {}
    for each in wanted:
        missing.setdefault(identity(each.record, edit.domain), each)
    for held in edit.remaining():
        match, marks = missing.pop(identity(held.record, edit.domain), None), marks_of(held.record)
        if marker and marks:
            marks = [mark for mark in marks if not leaving(mark)] + ([marker.mark(match)] if match else [])
            edit.replace(held, with_marks(held.record, marks), "Other templates now need this record.")
        if match:
            edit.kept[held.at] = "It is already as the template wants it."
    for each in missing.values():
        record = each.record | {"_dc": marker.mark(each)} if marker else each.record
        edit.added.append((record, f"{each.source.label} of the template."))


def _is_spf(record: ZoneRecord) -> bool:
    return record["type"] == "TXT" and spf.is_spf(record["data"])


def _remove_conflicts(edit: Edit, wanted: Sequence[Wanted]) -> None:
    # Records that differ only in their data conflict alike, so one of each kind stands for all.
    kinds = {
        (
            w.owner,
            w.record["type"],
            w.source.txt_conflict_matching_mode,
            w.source.txt_conflict_matching_prefix,
        ): w
        for w in wanted
    }
    at_name: dict[str, list[Wanted]] = {}
    cuts: dict[str, Wanted] = {}
    below: dict[str, Wanted] = {}
    for each in kinds.values():
        at_name.setdefault(each.owner, []).append(each)
        below |= dict.fromkeys(ancestors(each.owner, edit.domain)[1:], each)
        if each.record["type"] == "NS":
            cuts[each.owner] = each
    for held in edit.held:
        rivals = [cuts[name] for name in ancestors(held.owner, edit.domain) if name in cuts] if cuts else []
        rivals += at_name.get(held.owner, ())
        rivals += [below[held.owner]] if held.owner in below else []
        for each in rivals:
            if reason := conflict(each, held.record, held.owner, edit.domain):
                edit.remove(held, reason)
                break
    ended = {held.owner for held in edit.held if held.at in edit.removed and held.record["type"] == "NS"} - cuts.keys()
    for held in edit.held:
        if held.record["type"] == "DS" and held.owner in ended:
            edit.remove(held, "Its delegation is removed.")


def _settle_instances(edit: Edit, marker: Marker, wanted: Sequence[Wanted]) -> set[Instance | None]:
    """Remove the earlier application of this template, and every other that lost an essential record."""
    marked = [(held, marks) for held in edit.held if (marks := marks_of(held.record))]
    again = {identity(each.record, edit.domain) for each in wanted}
    for held, marks in marked:
        if any(map(marker.is_sibling, marks)) and identity(held.record, edit.domain) in again:
            edit.removed.pop(held.at, None)  # instances of one template share what they have in common
    dropped: set[Instance | None] = set()
    for mark in (mark for held, marks in marked if held.at in edit.removed for mark in marks):
        if (instance := instance_of(mark)) and is_essential(mark) and not marker.is_own(instance):
            dropped.add(instance)
            message = f"The service {quoted('/'.join(instance[:2]))} conflicts and is removed whole."
            edit.findings.append(warning("dc_service_removed", message))
    for held, marks in marked:
        if all(instance_of(mark) in dropped or marker.supersedes(mark) for mark in marks):
            edit.remove(held, "It is from an application of a template that this one replaces.")
    return dropped
