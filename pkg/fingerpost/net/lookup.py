"""A plain DNS lookup as a result."""

from dataclasses import dataclass

from ..core.errors import quoted
from ..core.result import Data, Record, Refusal, info, warning
from .call import Call


@dataclass(frozen=True)
class Lookup(Data):
    """`data` is the joined text for TXT and the zone-file form for other types."""

    records: tuple[Record, ...]


async def lookup(call: Call, rtype: str) -> Lookup:
    answer = await call.dns(call.name.removesuffix("."), rtype)
    call.rely_on(answer)
    if answer.aliases:
        chain = " → ".join([call.name, *(alias.data.removesuffix(".") for alias in answer.aliases)])
        call.findings.append(info("cname_followed", f"Followed {chain}."))
    call.findings += (
        warning("record_unreadable", f"{quoted(data)} is not valid {rtype} data; it is passed on as it came.")
        for data in answer.unreadable
    )
    if not answer.records:
        cause = "does not exist" if answer.no_such_name else f"has no {rtype} record"
        raise Refusal("absent", info("no_record", f"{call.name} {cause}."))
    return Lookup(answer.records)
