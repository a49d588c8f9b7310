"""Asking every protocol that applies, concurrently."""

from collections.abc import Awaitable, Callable, Coroutine, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ..core.result import Data, Refusal, Result, unique
from ..dat.record import is_key, parse_url
from ..dat.schemes import DAT
from ..domainconnect import Hosting
from ..namecoin.resolve import as_domain
from ..net.call import Call
from ..net.tasks import Tasks, together
from . import ddisa_form
from .advice import CONVENTIONS
from .probes import examine

_RECORD_LABELS = ("_ddisa.", "_spp.", "_tcp.", "_domainconnect.")

Listener = Callable[[Result[Any]], object]


@dataclass(frozen=True)
class Inspection(Data):
    """One result for each protocol that applies, in a fixed order. `dns_host` is null for a name outside DNS."""

    name: str
    results: tuple[Result[Any], ...]
    dns_host: Result[Hosting] | None = None


def applicable(text: str) -> tuple[str, list[str]]:
    """The name in an input, and the protocols that can say something about it."""
    name = parse_url(as_domain(text)).name
    # People who know dig type the record's own name.
    while name.startswith(_RECORD_LABELS) and name.count(".") > 1:
        name = name.partition(".")[2]
    return name, ["dat"] if is_key(name) else ["namecoin"] * name.endswith(".bit") + [*CONVENTIONS]


async def inspect(
    text: str,
    resolvers: Mapping[str, Callable[[str], Coroutine[Any, Any, Result[Any]]]],
    new_call: Callable[[str, str], Call],
    on_result: Listener | None,
) -> Inspection:
    name, protocols = applicable(text)
    typed = parse_url(as_domain(text))

    async def deliver(result: Result[Any]) -> Result[Any]:
        if on_result and isinstance(reported := on_result(result), Awaitable):
            await reported
        return result

    async def ask(protocol: str) -> list[Result[Any]]:
        # Started first, so that the probes share the resolver's deadline and time line.
        call = new_call(protocol, name)
        result = await resolvers[protocol](f"{typed.scheme.name}://{name}{typed.suffix}" if protocol == "dat" else name)
        # The probes know Dat's own record, and not those of its relatives.
        if protocol not in CONVENTIONS or is_key(name) or (protocol == "dat" and typed.scheme != DAT):
            return [await deliver(result)]
        probed = await call.run(lambda call: examine(call, result))
        findings = unique((*result.findings, *(probed.value or ())))
        if protocol == "ddisa":
            findings = unique(ddisa_form.advise(name, result.records, findings))
        results = [await deliver(replace(result, findings=findings, trace=result.trace + probed.trace))]
        # A registry has the same record as a publisher, and another document.
        if protocol == "spp" and result.value and "document_missing" in {f.code for f in findings}:
            with suppress(Refusal):  # out of time
                registry = await call.shared(object(), name, lambda _: resolvers["spp-registry"](name))
                if registry.status == "invalid" or (registry.value and registry.value.document):
                    results.append(await deliver(registry))
        return results

    async with Tasks() as tasks:
        hosting = None if is_key(name) or name.endswith(".bit") else tasks.start(resolvers["dns-host"](name))
        results = tuple(result for results in await together(map(ask, protocols)) for result in results)
        return Inspection(name, results, await hosting if hosting else None)
