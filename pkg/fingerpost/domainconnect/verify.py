"""Whether a template's records have arrived in DNS (4.2.5)."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Literal

from ..core.errors import quoted
from ..core.result import Data, Result, warning
from ..net.call import Call
from ..net.reply import Answer
from ..net.tasks import together
from . import spf
from .records import REDIRECTS, REGISTRY, from_dns, identity, relative, value_text
from .render import Rendering, Wanted

State = Literal["present", "missing", "unverifiable"]

BACK_OFF = 1.5
LONGEST_PAUSE_SECONDS = 30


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
    """`verified` is true when no record is missing."""

    domain: str
    host: str
    verified: bool
    checks: tuple[Check, ...]


async def verify(call: Call, rendering: Rendering) -> Verification:
    checks = tuple(await together(_check(call, wanted, rendering.zone) for wanted in rendering.wanted))
    expected = {(check.type, check.host, check.value) for check in checks}
    for check in checks:
        if check.state == "present" and check.type in ("A", "MX", "SRV"):
            for data in check.seen:
                if (check.type, check.host, data) not in expected:
                    message = f"{check.host} also has the {check.type} record {quoted(data)}, which competes."
                    call.findings.append(warning("dc_leftover_record", message, "Delete that record."))
    verified = bool(checks) and all(check.state != "missing" for check in checks)
    return Verification(rendering.zone, rendering.host, verified, checks)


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
    elif rtype == "SPFM":
        seen = tuple(filter(spf.is_spf, _own(await call.dns(name, "TXT"))))
        state = "present" if len(seen) == 1 and spf.contains(seen[0], value.split()) else "missing"
    else:
        asked = "NS" if rtype in REGISTRY else rtype
        seen = _own(await call.dns(name, asked))
        live = {identity(from_dns(name, asked, 0, data, zone), zone) for data in seen}
        state = "present" if identity(record | {"type": asked}, zone) in live else "missing"
    return Check(rtype, relative(name, zone), value, state, seen)


async def poll(
    attempt: Callable[[], Awaitable[Result[Verification]]],
    wait: float,
    interval: float,
    on_progress: Callable[[Result[Verification]], object] | None,
) -> Result[Verification]:
    """Repeat with growing pauses until all is there or `wait` is over. A failed round is no reason to stop."""
    time = asyncio.get_running_loop().time
    give_up = time() + wait
    while True:
        result = await attempt()
        if on_progress and isinstance(reported := on_progress(result), Awaitable):
            await reported
        if (result.value and result.value.verified) or time() >= give_up:
            return result
        await asyncio.sleep(min(interval, give_up - time()))
        interval = min(interval * BACK_OFF, max(interval, LONGEST_PAUSE_SECONDS))
