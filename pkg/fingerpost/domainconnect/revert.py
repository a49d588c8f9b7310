"""Taking a template's records out of a zone again. What they replaced does not come back."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..core.result import warning
from . import spf
from .edit import Edit, Plan, ZoneInput, read_zone
from .records import identity, read_place
from .render import Rendering, render
from .state import instance_of, spf_claims
from .template import TemplateInput, parse_template

_REASON = "It belongs to the template."


def revert_template(
    template: TemplateInput,
    zone: ZoneInput,
    *,
    domain: str,
    host: str = "",
    instance_id: str | None = None,
    params: Mapping[str, Any] | None = None,
    groups: Sequence[str] | None = None,
    redirect_records: Sequence[Mapping[str, Any]] | None = None,
) -> Plan:
    """Remove one instance, or all at this host, by their template state.

    In a zone without such state, pass the `params` that it was applied with (`{}` if there are none):
    the records that they give are removed, whoever wrote them.
    """
    parsed = parse_template(template)
    domain, host = read_place(domain, host)
    records = read_zone(zone, domain)
    edit = Edit(records, domain, ())

    def leaving(mark: object) -> bool:
        instance = instance_of(mark)
        return instance is not None and instance.is_of(parsed, host) and instance_id in (None, instance.id)

    for held in edit.held:
        if leaving(held.record.get("_dc")):
            edit.remove(held, _REASON)
        elif spf_claims(held.record):
            edit.replace(held, edit.withdraw_spf(held, leaving), _REASON)
    if not edit.removed and params is not None and instance_id is None:
        edit = _by_content(render(parsed, domain, host, params, groups, redirect_records or ()), records)
    if not edit.removed:
        edit.findings.append(
            warning(
                "dc_not_applied",
                "The zone has nothing of this template at this host, so nothing changes.",
                "If it was applied without tracking, pass the params that it was applied with.",
            )
        )
    return edit.plan()


def _by_content(rendering: Rendering, zone: ZoneInput) -> Edit:
    edit = Edit(zone, rendering.zone, (each.owner for each in rendering.wanted))
    written = {identity(each.record, edit.domain) for each in rendering.wanted}
    rules: dict[str, list[str]] = {}
    for each in rendering.wanted:
        if each.record["type"] == "SPFM":
            rules.setdefault(each.owner, []).extend(map(spf.key, each.record["data"].split()))
    for held in edit.held:
        record = held.record
        if identity(record, edit.domain) in written:
            edit.remove(held, _REASON)
        elif record["type"] == "TXT" and spf.is_spf(record["data"]) and held.owner in rules:
            text = spf.without(record["data"], rules[held.owner])
            if text != record["data"]:
                edit.replace(held, record | {"data": text} if spf.effective(text) else None, _REASON)
    return edit
