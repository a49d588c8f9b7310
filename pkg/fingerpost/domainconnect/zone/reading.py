"""A zone in either form. Only a file needs dnspython."""

from ...core.result import Finding
from .. import zone as here
from ..records import ZoneRecord
from .normal import ZoneInput, normalised


def read_zone(zone: ZoneInput, domain: str, findings: list[Finding]) -> list[ZoneRecord]:
    if not isinstance(zone, str | bytes):
        return normalised(zone)
    file = here.files.inspect_zone_file(zone, domain=domain)
    findings += file.findings
    return list(file.records)
