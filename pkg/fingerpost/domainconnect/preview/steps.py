"""The changes as steps for the owner, in the words of their control panel."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from ...core.result import Data, warning
from ..discovery.hosting import Hosting
from ..discovery.panel import Entry, described, entry_for, lacks_apex_alias
from ..mail import spf
from ..records import ADDRESS_TYPES, APEX, REDIRECTS, REGISTRY
from ..template.render import Wanted
from ..verify.entries import entries
from ..verify.survey import Survey
from ..verify.verdicts import is_spf
from .changes import Change, Purpose, as_preview, on_mail
from .draft import Draft

Action = Literal["remove", "change", "add"]

# Control panels have a field for each word of these types' values.
_PARTS = {"MX": ("priority", "target"), "SRV": ("priority", "weight", "port", "target")}


@dataclass(frozen=True)
class Step(Data):
    """One thing to do. `type`, `host` and `value` are as the control panel wants them, and `text` says it all.

    `name` is the record's full name, and `old` the value that a change replaces. `parts` splits the value
    of an MX or SRV record into its fields. `hint` is what else to mind in this panel. `check` is the index of
    the check in a verification that this step serves.
    """

    action: Action
    type: str
    host: str
    value: str
    ttl: int | None
    name: str
    old: str | None
    parts: dict[str, str]
    purpose: Purpose
    disrupts: bool
    hint: str | None
    text: str
    check: int | None


async def steps_for(survey: Survey, draft: Draft) -> tuple[Step, ...]:
    """Removals come first, since a panel refuses a record that conflicts with one that is still there."""
    edit = draft.edit(by_hand=True)
    hosting, changes = await survey.hosting, as_preview(edit, draft.rendering.host)
    # The steps may merge an SPF record that a provider would replace.
    effects = [each for each in edit.findings if each.code == "spf_softened"] + await on_mail(survey, draft, edit)
    survey.call.findings += effects
    going = [(change, entry_for(hosting, change.type, change.host, change.value)) for change in changes.remove]
    coming = [
        (change, entry)
        for change in changes.add
        for entry in await entries(survey, change.type, change.host, change.value)
    ]
    if lacks_apex_alias(hosting.provider) and any((c.type, c.host) == ("APEXCNAME", APEX) for c in changes.add):
        message = (
            f"This DNS host cannot point {survey.zone} itself at a name. Its addresses are copied, and may go stale."
        )
        survey.call.findings.append(warning("dc_no_apex_alias", message, "Connect a sub-domain, such as www, instead."))

    # Where one record gives way to one of its kind, editing it is less work and leaves no gap.
    counts = Counter(_kind(entry) for _, entry in going), Counter(_kind(entry) for _, entry in coming)
    edited = {_kind(e): change for change, e in going if counts[0][_kind(e)] == counts[1][_kind(e)] == 1}
    steps = [_step("remove", change, entry, hosting, draft) for change, entry in going if _kind(entry) not in edited]
    for change, entry in coming:
        old = edited.get(_kind(entry))
        steps.append(_step("change" if old else "add", change, entry, hosting, draft, old))
    return tuple(steps)


def _kind(entry: Entry) -> tuple[str, str, bool]:
    return entry.type, entry.host, spf.is_spf(entry.value)


def _step(
    action: Action, change: Change, entry: Entry, hosting: Hosting, draft: Draft, old: Change | None = None
) -> Step:
    name = change.name
    hint = None if action == "remove" else _hint(change, hosting, name in draft.proxied)
    text = f"{'Delete the' if action == 'remove' else 'Add a'} record with {described(entry)}"
    if old:
        found = described(Entry(entry.type, entry.host, old.value))
        text = f"Find the record with {found}\nChange its value to {entry.value}"
    parts = dict(zip(_PARTS.get(entry.type, ()), entry.value.split(), strict=False))
    return Step(
        action,
        entry.type,
        entry.host,
        entry.value,
        None if action == "remove" else change.ttl,
        name,
        old.value if old else None,
        parts,
        change.purpose,
        (old or change).disrupts,
        hint,
        f"{text}\n{hint}" if hint else text,
        _check_for(change, draft),
    )


def _check_for(change: Change, draft: Draft) -> int | None:
    """The wanted record at that name that is most like the changed one."""
    record = change.record

    def likeness(pair: tuple[int, Wanted]) -> tuple[bool, ...]:
        wanted = pair[1].record
        same_data = wanted["data"].rstrip(".") == record["data"].rstrip(".") or (
            is_spf(pair[1]) and spf.is_spf(record["data"])
        )
        return (
            same_data,
            wanted["type"] in ADDRESS_TYPES and record["type"] in ADDRESS_TYPES,
            wanted["type"] == record["type"],
        )

    here = [pair for pair in enumerate(draft.rendering.wanted) if pair[1].owner == change.name]
    return max(here, key=likeness)[0] if here else None


def _hint(change: Change, hosting: Hosting, is_proxied: bool) -> str | None:
    if change.type in REDIRECTS:
        return "Panels call this forwarding, or a URL redirect. It may be on a page of its own."
    if change.type in REGISTRY:
        return "Set this where the domain is registered, among its name servers."
    if is_proxied:
        return "Delete the proxied record at this name first. Switch the proxy off for the new one (DNS only)."
    if hosting.has_proxy and change.type in ("A", "AAAA", "CNAME", "APEXCNAME"):
        return "Switch the proxy off for it (DNS only, a grey cloud)."
    if change.type == "APEXCNAME" and change.host == APEX and not lacks_apex_alias(hosting.provider):
        return "Panels call this type ALIAS, ANAME or a flattened CNAME."
    return None
