"""A zone in either form. Only a file needs dnspython."""

from .. import zone as here
from ..records import ZoneRecord
from .normal import ZoneInput, normalised


def read_zone(zone: ZoneInput, domain: str) -> list[ZoneRecord]:
    return here.zonefile.read_zone_file(zone, domain=domain) if isinstance(zone, str | bytes) else normalised(zone)
