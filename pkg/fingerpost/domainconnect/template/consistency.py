"""Records of one template that rule each other out."""

from collections.abc import Iterator, Sequence

from ...core.errors import FingerpostError
from ..records import ADDRESS_TYPES, REDIRECTS, ancestors, identity
from .render import Rendering, Wanted


def check_consistent(rendering: Rendering) -> None:
    if message := next(contradictions(rendering.wanted, rendering.zone), None):
        raise FingerpostError("invalid_data", message)


def contradictions(wanted: Sequence[Wanted], zone: str) -> Iterator[str]:
    """Records of one application that cannot all hold. Several addresses or mail servers can."""
    by_owner: dict[str, list[Wanted]] = {}
    for each in wanted:
        by_owner.setdefault(each.owner, []).append(each)
    sole = {
        name: [w for w in group if w.record["type"] in ("CNAME", "APEXCNAME", *REDIRECTS)][:1]
        for name, group in by_owner.items()
    }
    cuts = {w.owner: w for w in wanted if w.record["type"] == "NS"}
    for each in wanted:
        rtype = each.record["type"]
        rivals = [w for w in sole[each.owner] if w.record["type"] == "CNAME" or rtype in ADDRESS_TYPES]
        rivals += (
            cuts[name]
            for name in (ancestors(each.owner, zone) if cuts else ())
            if name in cuts and not (name == each.owner and rtype in ("NS", "DS"))
        )
        for rival in rivals:
            if rival.source is not each.source and not _repeats(rival, each, zone):
                yield f"{rival.source.label} and {each.source.label} conflict at {each.owner}."
                break


def _repeats(one: Wanted, other: Wanted, zone: str) -> bool:
    return identity(one.record, zone) == identity(other.record, zone)
