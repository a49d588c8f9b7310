"""Old records that compete with those that have arrived, so that some visitors or mails go astray."""

from collections.abc import Sequence

from ...core.errors import quoted
from ...core.result import Finding, warning
from ..discovery.hosting import is_proxied
from ..discovery.panel import where
from ..records import from_dns, identity
from ..template.render import Rendering
from .survey import Survey, own
from .verdicts import Verdict, has_target

_ADDRESSES = ("A", "AAAA")
_COMPETING = {"A": _ADDRESSES, "AAAA": _ADDRESSES, "APEXCNAME": _ADDRESSES, "MX": ("MX",), "SRV": ("SRV",)}


def ask_ahead(survey: Survey, rendering: Rendering) -> None:
    """Beside the checks, so that this takes no round trip of its own."""
    for wanted in rendering.wanted:
        for rtype in _COMPETING.get(wanted.record["type"], ()):
            survey.ask(wanted.owner, rtype)


async def leftovers(survey: Survey, rendering: Rendering, verdicts: Sequence[Verdict]) -> list[Finding]:
    zone, pairs = survey.zone, list(zip(rendering.wanted, verdicts, strict=True))
    expected = {identity(record, zone) for wanted, verdict in pairs for record in (wanted.record, *verdict.stand_ins)}
    # Each question goes to the view that saw the new record, since another may still have the old answer.
    questions = {
        (wanted.owner, rtype): verdict.only
        for wanted, verdict in pairs
        if verdict.state == "present"
        for rtype in _COMPETING.get(verdict.stand_ins[0]["type"] if verdict.stand_ins else wanted.record["type"], ())
    }
    hosting, findings = await survey.hosting, []
    for (name, rtype), provider in questions.items():
        answer = await survey._replace(only=provider).maybe(name, rtype)
        for data in own(answer) if answer else ():
            is_expected = identity(from_dns(name, rtype, 0, data, zone), zone) in expected
            # One that only needs correcting is not for deleting; its own check says so.
            is_expected |= any(w.owner == name and v.state == "missing" and has_target(w, data, zone) for w, v in pairs)
            if not is_expected and not (rtype in _ADDRESSES and hosting.has_proxy and is_proxied(hosting, [data])):
                message = f"{name} also has the {rtype} record {quoted(data)}, which competes with the new one."
                fix = f"{where(hosting)}, delete the {rtype} record at {name} with the value {data}"
                findings.append(warning("dc_leftover_record", message, fix))
    return findings
