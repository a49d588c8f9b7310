"""The conflict rules of 6.3, in its order.

They go beyond its text in one place: a CNAME conflicts with every type, not just the five listed,
because no name server loads a zone that has anything else beside a CNAME.
"""

from ...core.names import is_within
from ..records import ADDRESS_TYPES, REGISTRY, ZoneRecord
from ..template.render import Wanted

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
