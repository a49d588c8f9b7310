"""Resolving a `.bit` name: down the map with a source, or over DoH without one."""

from dataclasses import dataclass

from ..core import limits
from ..core.errors import FingerpostError, quoted
from ..core.names import parse_name
from ..core.result import Data, Json, Record, Refusal, info, invalid, unreachable, warning
from ..core.txt import quote_txt, unquote_txt
from ..net.call import Call
from ..net.rdata import canonical
from ..net.reply import Answer, Question
from ..net.tasks import together
from .expand import Expander
from .hosts import apex_of
from .records import own_records, records_at, service_records
from .source import TTL, Source

_NEEDS_SOURCE = "Set the namecoin option to a Namecoin Core REST URL, a function or a mapping."


@dataclass(frozen=True)
class Namecoin(Data):
    """The records at a name, and its merged domain object, which only a source can give."""

    records: tuple[Record, ...]
    object: Json | None


def as_domain(text: str) -> str:
    """`d/example` as `example.bit`; anything else as it is."""
    return text.strip()[2:] + ".bit" if isinstance(text, str) and text.strip().startswith("d/") else text


def parse_bit_name(text: str) -> str:
    name = parse_name(as_domain(text), any_dns_name=True)
    if not name.endswith(".bit"):
        raise FingerpostError("invalid_input", f"{quoted(name)} is not a .bit name.")
    return name


async def resolve(call: Call, source: Source | None) -> Namecoin:
    if source is None:
        return await _over_doh(call)
    call.expire_by(call.now() + TTL)
    found = await walk(call, source, call.name)
    call.records = tuple(unquote_txt(record.data) for record in found.records if record.type == "TXT")
    if not found.records and not found.object:
        raise Refusal("absent", info("no_record", f"{call.name} has an empty value."))
    return found


async def walk(call: Call, source: Source, name: str) -> Namecoin:
    """Step 4: take one label at a time out of the name, and look it up in the map."""
    here = apex = apex_of(name)
    labels = name.split(".")[:-2]
    expander = Expander(call, source)
    lineage = [await expander.root(apex)]
    services: list[Record] = []
    parent: Json = {}
    in_wildcard = False
    while labels:
        domain = lineage[-1]
        if "ns" in domain:
            return Namecoin(_referral(name, here, domain), domain)
        if "translate" in domain:
            return Namecoin(_translated(name, here, domain["translate"]), domain)
        if len(labels) == 2:
            services, parent = [r for r in service_records(here, lineage) if r.name == name], domain
        entries = domain.get("map", {})
        label = labels.pop()
        here = f"{label}.{here}"
        if label in entries or ("*" in entries and not services):
            in_wildcard = label not in entries
            lineage.append(await expander.expand(entries["*" if in_wildcard else label], here))
        elif services:
            return Namecoin(tuple(services), parent)
        elif not in_wildcard:  # a wildcard stands for any number of labels
            raise Refusal("absent", info("no_record", f"The value of {apex} has nothing for {here}."))
    domain = lineage[-1]
    if "alias" in domain:
        domain, services = {key: value for key, value in domain.items() if key != "map"}, []
    own = await records_at(expander, name, domain, apex=name == apex)
    return Namecoin(tuple(dict.fromkeys((*own, *services))), domain)


def _referral(name: str, here: str, domain: Json) -> tuple[Record, ...]:
    """The name servers of `here`, and the addresses of `name` if it is one of them."""
    glue = domain
    for label in reversed(name.removesuffix("." + here).split(".")):
        glue = glue.get("map", {}).get(label, {})
    cut: Json = {key: domain[key] for key in ("ns", "ds") if key in domain}
    return (*own_records(here, cut, apex=False), *own_records(name, glue, apex=False))


def _translated(name: str, here: str, target: str) -> tuple[Record, ...]:
    alias = name.removesuffix(here) + target
    if len(alias) > 253:
        raise invalid("nmc_bad_attribute", f"Translating {name} gives a name longer than DNS allows.")
    return Record(here, "DNAME", TTL, target + "."), Record(name, "CNAME", TTL, alias + ".")


async def _over_doh(call: Call) -> Namecoin:
    types = ("SRV", "TLSA", "TXT") if call.name.startswith("_") else ("A", "AAAA", "MX", "TXT", "NS")
    try:
        answers = await together(call.dns(call.name, rtype) for rtype in types)
    except Refusal as refusal:
        hint = info("nmc_source_needed", "Few DoH providers resolve .bit names.", _NEEDS_SOURCE)
        raise Refusal(refusal.status, *refusal.findings, hint) from None
    call.dnssec = all(answer.dnssec for answer in answers)
    call.expire_by(min(answer.expires_at for answer in answers))
    found = {(r.type, r.data): r for answer in answers for r in answer.aliases[:1] or answer.records}
    call.records = tuple(data for rtype, data in found if rtype == "TXT")
    if not found:
        message = f"The DoH providers know nothing of {call.name}. Few resolve .bit, so a Namecoin source is needed."
        raise Refusal("absent", warning("nmc_source_needed", message, _NEEDS_SOURCE))
    records = (Record(r.name, r.type, r.ttl, quote_txt(r.data)) if r.type == "TXT" else r for r in found.values())
    return Namecoin(tuple(records), None)


async def answer(call: Call, source: Source, question: Question, aliases: tuple[Record, ...] = ()) -> Answer:
    """Answer a DNS question as a resolver would, for `lookup` and the other protocols."""
    name, rtype = question.name, question.type
    if not name.endswith(".bit"):
        outside = Answer(zone="") if name == "bit" else await call.dns(name, rtype)
        return outside._replace(
            aliases=aliases + outside.aliases,
            dnssec=False,
            proof=None,
            zone=None if aliases else outside.zone,
            expires_at=min(outside.expires_at, call.now() + TTL),
        )
    empty = Answer(aliases=aliases, ttl=TTL, expires_at=call.now() + TTL, zone=None if aliases else apex_of(name))
    try:
        found = await walk(call.part(), source, name)
    except Refusal as refusal:
        if refusal.status != "absent":
            raise
        return empty._replace(no_such_name=True)
    at_name = [record for record in found.records if record.name == name]
    if matching := [record for record in at_name if record.type == rtype]:
        return empty._replace(records=tuple(Record(name, rtype, TTL, canonical(rtype, r.data)) for r in matching))
    if alias := next((record for record in at_name if record.type == "CNAME"), None):
        if len(aliases) == limits.CNAME_CHAIN:
            message = f"The CNAME chain from {aliases[0].name} loops or is longer than the limit of {len(aliases)}."
            raise invalid("nmc_loop", message)
        return await answer(call, source, question._replace(name=alias.data[:-1]), (*aliases, alias))
    if (servers := [r.data for r in found.records if r.type == "NS"]) and not (rtype == "DS" and at_name):
        message = f"{name} is served by {', '.join(servers[:4])}, which cannot be asked over DoH."
        raise unreachable("nmc_delegated", message)
    return empty
