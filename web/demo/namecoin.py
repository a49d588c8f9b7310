"""The Namecoin value editor."""

import json

from fingerpost import Client
from fingerpost.namecoin.hosts import apex_of
from fingerpost.namecoin.resolve import parse_bit_name
from sandbox.samples import NAMES

from . import widgets
from .dom import Latest, element, fill, h, on
from .session import Session


class Editor:
    def __init__(self, _: Session) -> None:
        self._job = Latest("bit-records")
        element("bit-value").value = element("bit-value").value or json.dumps(NAMES["d/sample"], indent=2)
        on(element("namecoin-form"), "input", lambda _: self._job.run(self._show))
        self._job.run(self._show)

    async def _show(self) -> None:
        apex = apex_of(parse_bit_name(element("bit-name").value))
        names = NAMES | {"d/" + apex.removesuffix(".bit"): element("bit-value").value}
        result = await Client(namecoin=names).export_namecoin_zone(apex)
        zone = result.value
        fill(
            element("bit-records"),
            h("h3", f"Records of {apex}"),
            widgets.findings(result.findings),
            zone and [widgets.record_table(zone.records), widgets.fold("As a zone file", widgets.copyable(zone.text))],
        )
