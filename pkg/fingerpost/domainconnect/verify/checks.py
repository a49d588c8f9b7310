"""Whether a template's records have arrived in DNS (4.2.5)."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from ...core.errors import quoted
from ...core.result import Data, Finding, Refusal, warning
from ...net.call import Call
from ...net.rdata import is_known_type
from ...net.reply import Answer
from ...net.tasks import together
from ..discovery.apex import find_zone, host_of
from ..mail import spf
from ..records import REDIRECTS, REGISTRY, absolute, from_dns, identity, relative, value_text
from ..template.order import Order
from ..template.render import Wanted

State = Literal["present", "missing", "unverifiable"]


@dataclass(frozen=True)
class Check(Data):
    """One expected record, and the data `seen` at its name."""

    type: str
    host: str
    value: str
    state: State
    seen: tuple[str, ...]


@dataclass(frozen=True)
class Verification(Data):
    """`verified` is true when records are present and none is missing."""

    domain: str
    host: str
    verified: bool
    checks: tuple[Check, ...]


async def verify(call: Call, order: Order) -> Verification:
    zone = await find_zone(call)
    if zone == call.name and order.template.host_required and order.template.delegates:
        # The template has made the name a zone of its own; it was applied in the one above.
        with suppress(Refusal):
            zone = await find_zone(call.part(zone.partition(".")[2]))
    rendering = order.at(zone, host_of(call.name, zone))
    checks = tuple(await together(_check(call, wanted, rendering.zone) for wanted in rendering.wanted))
    call.findings += rendering.findings
    for check in checks:
        if check.state == "unverifiable":
            message = f"DNS cannot show whether the {check.type} at {check.host} is set up."
            call.findings.append(warning("dc_unverifiable", message))
    call.findings += await _leftovers(call, checks, rendering.zone)
    states = {check.state for check in checks}
    return Verification(rendering.zone, rendering.host, "present" in states and "missing" not in states, checks)


async def _leftovers(call: Call, checks: tuple[Check, ...], zone: str) -> list[Finding]:
    """Old records that compete with those that have arrived."""
    expected = {(check.type, check.host, check.value) for check in checks}
    seen = {(c.type, c.host): c.seen for c in checks if c.state == "present" and c.type in ("A", "MX", "SRV")}
    without_ipv6 = sorted({host for rtype, host in seen if rtype == "A"} - {c.host for c in checks if c.type == "AAAA"})
    answers = await together(call.dns(absolute(host, zone), "AAAA") for host in without_ipv6)
    seen |= {("AAAA", host): _own(answer) for host, answer in zip(without_ipv6, answers, strict=True)}
    return [
        warning("dc_leftover_record", f"{host} also has the {rtype} record {quoted(data)}.", "Delete that record.")
        for (rtype, host), listed in seen.items()
        for data in listed
        if (rtype, host, data) not in expected
    ]


def _own(answer: Answer) -> tuple[str, ...]:
    """Records behind a CNAME are not the zone's, however well they match."""
    return () if answer.aliases else tuple(data for data in answer.texts if data not in answer.unreadable)


async def _check(call: Call, wanted: Wanted, zone: str) -> Check:
    record, name = wanted.record, wanted.owner
    rtype, value = record["type"], value_text(record, zone)
    state: State
    if rtype in (*REDIRECTS, "APEXCNAME"):
        # DNS shows only addresses, and these may differ by where one asks from.
        seen = (await call.dns(name, "A")).texts
        same = rtype == "APEXCNAME" and set(seen) & set((await call.dns(value[:-1], "A")).texts)
        state = "present" if same else "unverifiable" if seen and rtype in REDIRECTS else "missing"
    elif rtype == "SPFM" or (rtype == "TXT" and spf.is_spf(value) and spf.effective(value)):
        rules = value.split() if rtype == "SPFM" else spf.effective(value).values()
        seen = tuple(filter(spf.is_spf, _own(await call.dns(name, "TXT"))))
        state = "present" if len(seen) == 1 and spf.contains(seen[0], rules) else "missing"
    elif rtype not in REGISTRY and not is_known_type(rtype):
        seen, state = (), "unverifiable"
    else:
        asked = "NS" if rtype in REGISTRY else rtype
        seen = _own(await call.dns(name, asked))
        live = {identity(from_dns(name, asked, 0, data, zone), zone) for data in seen}
        state = "present" if identity(record | {"type": asked}, zone) in live else "missing"
    return Check(rtype, relative(name, zone), value, state, seen)
