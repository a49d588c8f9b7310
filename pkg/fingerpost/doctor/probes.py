"""Extra questions that explain a result. The plain resolvers never ask them."""

from collections.abc import Coroutine, Mapping, Sequence
from typing import Any

from ..core.errors import quoted
from ..core.result import Finding, Refusal, Result, error, info, warning
from ..core.txt import txt_line, unquoted
from ..core.urls import split_url
from ..domainconnect.discovery.apex import find_zone
from ..domainconnect.verify.causes import Clues, explain
from ..net.call import Call
from ..net.doh import broken_dnssec
from ..net.http import CORS_HEADER
from ..net.reply import Answer
from ..net.tasks import together
from ..net.transport import Request
from . import advice
from .advice import CONVENTIONS, Convention
from .signatures import on_proof

_UNANSWERED = {"dns_failed", "dns_filtered", "dns_servfail", "dnssec_indeterminate", "timeout"}

Probe = Coroutine[Any, Any, list[Finding]]


async def examine(call: Call, result: Result[Any]) -> list[Finding]:
    """The owner's findings for one result. A probe that fails says nothing."""
    convention, domain = CONVENTIONS[result.protocol], result.name
    if result.protocol == "domain-connect":
        domain = result.value.domain if result.value else await _zone(call) or domain
    name = convention.name(domain)
    findings = _slips(convention, domain, result.records, {})
    findings += on_proof(result.proof, call.now())
    codes = {finding.code for finding in result.findings}
    probes: list[Probe] = []
    if "dns_servfail" in codes and not call.net.validator:
        probes.append(_bogus(call, name))
    elif not codes & _UNANSWERED and not (result.proof and result.proof.state == "bogus"):
        probes.append(_compare(call.part(share=0.2), result.protocol, name))  # one stalled provider may not hold it up
        if not convention.own(result.records) and result.status != "found":
            probes.append(_misplaced(call, result.protocol, domain))
            if domain.startswith("www.") and convention.marks:
                probes.append(_without_www(call, result.protocol, domain.removeprefix("www.")))
    value = result.value
    if convention.document and (getattr(value, "document", None) or getattr(value, "source", "") == "well-known"):
        probes.append(_cors(call, f"https://{domain}{convention.document}"))
    signable = convention.own(result.records) and not domain.endswith(".bit") and "dnssec_bogus" not in codes
    if value and signable and not result.dnssec:
        findings.append(advice.no_dnssec(domain))
    return findings + [finding for found in await together(probes) for finding in found]


async def _ask(call: Call, name: str, **options: Any) -> Answer | None:
    try:
        return await call.dns(name, "TXT", **options)
    except Refusal:
        return None


async def _zone(call: Call) -> str | None:
    try:
        return await find_zone(call.part())
    except Refusal:
        return None


async def _bogus(call: Call, name: str) -> list[Finding]:
    return [broken_dnssec(name)] if await _ask(call, name, unchecked=True) else []


async def _compare(call: Call, protocol: str, name: str) -> list[Finding]:
    """Ask each provider on its own. The longest TTL that any reports is the nearest to the zone's."""
    providers = call.net.doh.providers
    asked = zip(providers, await together(_ask(call, name, only=each) for each in providers), strict=True)
    answers = {provider: answer for provider, answer in asked if answer is not None}
    if not answers:
        return []
    longest = max(answers.values(), key=lambda answer: answer.ttl)
    findings = list(advice.on_ttl_and_size(protocol, name, longest))
    views = {provider: sorted(CONVENTIONS[protocol].own(answer.texts)) for provider, answer in answers.items()}
    if len({tuple(texts) for texts in views.values()}) > 1:
        seen = "; ".join(
            f"{split_url(provider).host} has {', '.join(map(quoted, texts[:3])) or 'nothing'}"
            for provider, texts in views.items()
        )
        message = (
            f"The resolvers disagree about {name}: {seen}. A recent change takes about {longest.ttl} s to spread. "
            "If it lasts, compare the serial numbers of the name servers:"
        )
        findings.append(warning("providers_disagree", message, f"dig +nssearch {call.name}"))
    return findings


def _slips(
    convention: Convention, domain: str, seen: Sequence[str], elsewhere: Mapping[str, Sequence[str]]
) -> list[Finding]:
    """The causes that verification knows, as far as they concern something that the owner has entered."""
    name = convention.name(domain)
    clues = Clues(name, "TXT", lambda text: convention.own([text]), seen, elsewhere)
    return [
        # A Dat record at www is right for www itself.
        (warning if lead.place == f"www.{domain}" else error)(
            cause.code, lead.message, txt_line(name, unquoted(lead.data))
        )
        for cause, lead in explain(clues)
        if lead.data
    ]


async def _misplaced(call: Call, protocol: str, domain: str) -> list[Finding]:
    convention = CONVENTIONS[protocol]
    name, labels = convention.name(domain), domain.split(".")
    # A control panel appends the zone to what was typed, and the zone may be any parent.
    doubled = [f"{name}.{'.'.join(labels[at:])}" for at in range(len(labels) - 1)][-3:]
    places = [*doubled, *(f"{label}.{domain}" if label else domain for label in convention.mistaken_labels)]
    here, *answers = await together(_ask(call, place) for place in (name, *places))

    def is_wildcards(text: str) -> bool:
        return not convention.marks and (" " in text or "=" in text or bool(here and text in here.texts))

    elsewhere = {
        place: [text for text in answer.texts if not is_wildcards(text)]
        for place, answer in zip(places, answers, strict=True)
        if answer
    }
    return _slips(convention, domain, (), elsewhere)


async def _without_www(call: Call, protocol: str, domain: str) -> list[Finding]:
    answer = await _ask(call, CONVENTIONS[protocol].name(domain))
    if answer is None or not CONVENTIONS[protocol].own(answer.texts):
        return []
    return [info("published_without_www", f"{domain} has a record, which does not apply to www.{domain}.")]


async def _cors(call: Call, url: str) -> list[Finding]:
    """Outside a page nothing enforces CORS, so look for the header that a page would need."""
    request = Request("GET", url, {"Origin": "https://app.example"})
    try:
        response = await call.shared(("cors", url), url, lambda log: call.net.http.document(request, log))
    except Refusal:
        return []
    if response.headers is None or response.header("access-control-allow-origin") in (
        "*",
        "https://app.example",
    ):
        return []
    return [
        warning(
            "cors_missing",
            f"{url} is served without a CORS header, so web pages cannot read it.",
            CORS_HEADER,
        )
    ]
