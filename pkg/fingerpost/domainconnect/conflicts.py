"""The conflict rules of 6.3, in its order.

They go beyond its text in one place: a CNAME conflicts with every type, not just the five listed,
because no name server loads a zone that has anything else beside a CNAME.
"""

from collections.abc import Iterator, Sequence

from ..core.names import is_within
from .records import REDIRECTS, REGISTRY, ZoneRecord, ancestors, identity
from .render import Wanted

# Every way of saying where a name's web traffic goes.
ADDRESS_TYPES = ("A", "AAAA", "APEXCNAME", *REDIRECTS)
_REPLACE_OWN_TYPE = ("MX", "SRV", *REGISTRY)


def conflict(new: Wanted, old: ZoneRecord, old_owner: str, zone: str) -> str | None:
    """Why the old record cannot stay beside the new one; None if it can."""
    new_type, old_type, same_name = new.record["type"], old["type"], new.owner == old_owner
    if old_owner == zone and old_type in ("NS", "SOA"):
        return None
    if same_name and "CNAME" in (new_type, old_type):
        return "A CNAME cannot share its name with another record."
    if new_type == "NS" and new.owner != zone and is_within(old_owner, new.owner):
        return f"{new.owner} is handed to other name servers, with everything below it."
    if old_type == "NS" and is_within(new.owner, old_owner) and not (same_name and new_type == "DS"):
        return f"This delegation would hide the new record at {new.owner}."
    if not same_name:
        return None
    if new_type == old_type and new_type in _REPLACE_OWN_TYPE:
        return f"The template's {new_type} records replace the existing ones."
    if new_type in ADDRESS_TYPES and old_type in ADDRESS_TYPES:
        return "The template's address replaces the existing IPv4 and IPv6 addresses."
    if new_type == old_type == "TXT":
        mode, prefix = new.source.txt_conflict_matching_mode, new.source.txt_conflict_matching_prefix
        if mode == "All":
            return "The template replaces every TXT record at this name."
        if mode == "Prefix" and prefix and old["data"].startswith(prefix):
            return f"The template replaces TXT records that start with {prefix}"
    return None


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
