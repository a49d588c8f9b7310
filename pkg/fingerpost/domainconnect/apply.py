"""Applying a template to a zone: all of it, or an error and nothing."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..core.errors import FingerpostError, quoted, require_text
from ..core.result import Json, warning
from . import spf
from .conflicts import conflict, contradictions
from .edit import Edit, Held, Plan, ZoneInput
from .records import ZoneRecord, ancestors, identity
from .render import Rendering, Wanted, render
from .state import Instance, Marker, instance_of, is_essential, spf_claims
from .template import TemplateInput, parse_template

__all__ = ["Plan", "apply_template", "check_consistent", "edit_for"]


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


def check_consistent(rendering: Rendering) -> None:
    if message := next(contradictions(rendering.wanted, rendering.zone), None):
        raise FingerpostError("invalid_data", message)


def edit_for(rendering: Rendering, zone: ZoneInput, marker: Marker | None = None) -> Edit:
    check_consistent(rendering)
    wanted, domain = rendering.wanted, rendering.zone
    edit = Edit(zone, domain, (w.owner for w in wanted), (w.owner for w in wanted if w.record["type"] == "NS"))
    edit.findings += rendering.findings
    _remove_conflicts(edit, wanted)
    dropped = _remove_instances(edit, marker) if marker else set()

    def leaving(claim: Json) -> bool:
        return marker is not None and (marker.supersedes(claim) or instance_of(claim) in dropped)

    merging = {w.owner for w in wanted if w.record["type"] == "SPFM"}
    rules: dict[str, list[Wanted]] = {}
    present = {identity(held.record, domain): held for held in edit.remaining()}
    written = set()
    for each in wanted:
        record, key = each.record, identity(each.record, domain)
        if record["type"] == "SPFM" or (each.owner in merging and _is_spf(record)):
            rules.setdefault(each.owner, []).append(each)
        elif key in present:
            edit.kept[present[key].at] = "It is already as the template wants it."
        elif key not in written:
            written.add(key)
            marked = record | {"_dc": marker.mark(each)} if marker else record
            edit.added.append((marked, f"{each.source.label} of the template."))

    existing: dict[str, list[Held]] = {}
    for held in edit.remaining():
        if _is_spf(held.record):
            existing.setdefault(held.owner, []).append(held)
    for name, asking in rules.items():
        _merge_spf(edit, asking, existing.pop(name, []), marker, leaving)
    adding_spf = {w.owner for w in wanted if _is_spf(w.record) and identity(w.record, domain) in written}
    for name, records in existing.items():
        for held in records:
            edit.replace(held, edit.withdraw_spf(held, leaving), "A template's SPF rules are withdrawn.")
        if name in adding_spf:
            message = f"{name} will have two SPF records, which receivers reject."
            edit.findings.append(warning("spf_second_record", message, "Use an SPFM record in the template."))
    return edit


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


def _remove_instances(edit: Edit, marker: Marker) -> set[Instance]:
    """Remove the earlier application of this template, and every other that lost an essential record."""
    marked = [(held, instance) for held in edit.held if (instance := instance_of(held.record.get("_dc")))]
    dropped = {
        instance
        for held, instance in marked
        if held.at in edit.removed and is_essential(held.record) and not marker.is_own(instance)
    }
    for held, instance in marked:
        if instance in dropped:
            edit.remove(held, "Its template lost an essential record.")
        elif marker.supersedes(held.record["_dc"]):
            edit.remove(held, "It is from an earlier application of this template.")
    for instance in sorted(dropped):
        service = quoted(f"{instance.provider_id}/{instance.service_id}")
        edit.findings.append(warning("dc_service_removed", f"The service {service} conflicts and is removed whole."))
    return dropped


def _merge_spf(
    edit: Edit,
    asking: list[Wanted],
    existing: list[Held],
    marker: Marker | None,
    leaving: Callable[[Json], bool],
) -> None:
    rules_of = [
        w.record["data"].split() if w.record["type"] == "SPFM" else list(spf.effective(w.record["data"]).values())
        for w in asking
    ]
    rules = [rule for each in rules_of for rule in each]
    first = asking[0]
    bases = [base for held in existing if (base := edit.withdraw_spf(held, leaving, map(spf.key, rules)))]
    record = bases[0].copy() if bases else first.record | {"type": "TXT"}
    record["data"] = spf.merge([base["data"] for base in bases], rules, first.owner, edit.findings)
    edit.findings += spf.check(record["data"], first.owner)
    if marker:
        # Rules that the owner wrote are claimed by no template, so that no revert takes them away.
        claimed = {rule for held in existing for claim in spf_claims(held.record) for rule in claim["rules"]}
        owners_own = {key for held in existing for key in spf.effective(held.record["data"])} - claimed
        claims = [claim for base in bases for claim in spf_claims(base)]
        for wanted, its_rules in zip(asking, rules_of, strict=True):
            keys = [key for key in map(spf.key, its_rules) if key not in owners_own]
            claim = marker.mark(wanted) | {"essential": "OnApply", "rules": keys}
            if keys and claim not in claims:
                claims.append(claim)
        created = not bases or all(spf_claims(held.record) and held.record["_dc"].get("created") for held in existing)
        if claims:
            claims.sort(key=repr)
            record["_dc"] = {"essential": "OnApply", "created": bool(created), "spf": claims}
    for held in existing:
        edit.remove(held, "It is merged into the new SPF record.")
    if len(existing) == 1 and record == existing[0].record:
        del edit.removed[existing[0].at]
        edit.kept[existing[0].at] = "It already has the template's SPF rules."
    else:
        merged = " merged with the existing rules" if existing else ""
        edit.added.append((record, f"The template's SPF rules{merged}."))
