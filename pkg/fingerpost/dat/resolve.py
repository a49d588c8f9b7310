"""Resolving a Dat name: the name cache, then TXT, then the well-known file."""

import asyncio
from collections.abc import Awaitable, Iterator
from dataclasses import dataclass

from ..core.result import Data, Finding, Refusal, info, softened, unreachable, warning
from ..core.txt import txt_line
from ..net.call import Call, http_refusal
from ..net.tasks import Tasks
from .expiry import Lease, after_hit, after_miss
from .memory import Known, Source, recall, remember
from .record import MINIMUM_TTL, is_key, key_from_txt, parse_file, well_known_url
from .schemes import SCHEMES, Scheme

Found = tuple[str, int]  # a key and its TTL


@dataclass(frozen=True)
class Dat(Data):
    """`url` is the input with the key in place of the name. `stale` marks a key past its expiry."""

    key: str
    url: str
    source: Source
    stale: bool


class _Outage(Refusal):
    """A failure that says nothing about the name, so that a known key may still be served."""


async def resolve(call: Call, scheme: Scheme, suffix: str) -> Dat:
    if is_key(call.name):
        return Dat(call.name, f"{scheme.name}://{call.name}{suffix}", "key", stale=False)
    known, stale = await recall(call, scheme), False
    if known and known.lease.is_fresh(call.now()) and not call.refresh:
        call.cached = True
        if known.lease.wants_renewal(call.now()):
            _renew_early(call, scheme, known.lease)
    else:
        try:
            known = await _ask(call, scheme, known.lease if known else None)
        except _Outage as outage:
            if not (known and known.lease.may_serve_stale(call.now())):
                remember(call, scheme, None)
                raise
            stale = not known.lease.is_fresh(call.now())
            call.findings += map(softened, outage.findings)
            if stale:
                call.findings.append(warning("dat_stale", "The name could not be resolved; this is its last key."))
        except Refusal:
            remember(call, scheme, None)
            raise
        else:
            remember(call, scheme, known)

    call.records, call.dnssec, call.expires_at = known.records, known.dnssec, known.lease.expires_at
    call.proof = known.proof
    call.findings += known.findings
    key = known.lease.key
    if key is None:
        message = f"{call.name} has no {scheme.txt_prefix} record and no /.well-known/{scheme.name}."
        raise Refusal("absent", info("no_record", message), *_other_schemes(call, scheme))
    return Dat(key, f"{scheme.name}://{key}{suffix}", known.source, stale)


def _other_schemes(call: Call, scheme: Scheme) -> Iterator[Finding]:
    for other in SCHEMES.values():
        if key_from_txt(call.records, call.name, [], other):
            message = f"{call.name} has a key for {other.name}://, which is not one for {scheme.name}://."
            yield info("dat_other_scheme", message, f"Ask for {other.name}://{call.name}, or add a record.")


def _renew_early(call: Call, scheme: Scheme, lease: Lease) -> None:
    async def renew(renewal: Call) -> None:
        # If this fails the entry stays as it is: it has not expired yet.
        remember(renewal, scheme, await _ask(renewal, scheme, lease))

    call.net.in_background((scheme.name, call.name), lambda: Call(call.net, "dat", call.name).run(renew))


async def _ask(call: Call, scheme: Scheme, old: Lease | None) -> Known:
    async with Tasks() as tasks:
        txt = tasks.start(_ask_dns(call, scheme))
        await asyncio.wait([txt], timeout=call.remaining / 2)
        # DNS that is slow keeps its chance, but the file is now asked as well.
        site = (
            None if txt.done() and isinstance(txt.result(), tuple) else tasks.start(_outcome(_ask_site(call, scheme)))
        )
        if site and not txt.done():
            await asyncio.wait([txt, site], return_when="FIRST_COMPLETED")
        if site and not txt.done() and isinstance(site.result(), tuple):
            from_dns: Found | Refusal | None = unreachable("timeout", f"DNS was slow to answer for {call.name}.")
        else:
            from_dns = await txt
        found = await site if site and not isinstance(from_dns, tuple) else from_dns

    if isinstance(found, Refusal):
        if isinstance(from_dns, Refusal):
            raise _Outage("unreachable", *from_dns.findings, *found.findings)
        if found.status != "absent":
            raise found
    if isinstance(from_dns, Refusal):
        call.findings += map(softened, from_dns.findings)
    lease = after_hit(old, *found, call.now()) if isinstance(found, tuple) else after_miss(call.now())
    source: Source = "dns" if isinstance(from_dns, tuple) else "well-known"
    known = Known(lease, source, call.records, call.dnssec, tuple(call.findings), call.proof)
    return known._replace(lease=lease._replace(expires_at=min(lease.expires_at, known.signed_until)))


async def _outcome(work: Awaitable[Found]) -> Found | Refusal:
    try:
        return await work
    except Refusal as refusal:
        return refusal


async def _ask_dns(call: Call, scheme: Scheme) -> Found | Refusal | None:
    try:
        answer = await call.part(refresh=True).dns(call.name, "TXT")  # the name cache stands in for the DNS cache
    except Refusal as refusal:
        call.proof = refusal.proof
        return refusal
    call.records, call.dnssec, call.proof = answer.texts, answer.dnssec, answer.proof
    key = key_from_txt(answer.texts, call.name, call.findings, scheme)
    return (key, answer.ttl) if key else None


async def _ask_site(call: Call, scheme: Scheme) -> Found:
    url = well_known_url(call.name, scheme)
    try:
        response = await call.get(url)
    except Refusal as refusal:
        if refusal.status == "unreachable":
            raise _Outage("unreachable", *refusal.findings) from None
        raise
    if response.status >= 500:
        raise _Outage("unreachable", *http_refusal(response).findings)
    if response.status != 200:
        raise http_refusal(response)
    key, ttl = parse_file(response.body, url, call.findings, scheme)
    if response.url != url:
        message = f"{url} redirects to {response.url}; clients that follow the text strictly will fail."
        call.findings.append(warning("dat_redirected", message, txt_line(call.name, scheme.txt_prefix + key)))
    if ttl < MINIMUM_TTL:
        message = f"The file's TTL of {ttl} s is below the minimum of {MINIMUM_TTL} s, which is used instead."
        call.findings.append(info("ttl_too_short", message, f"{scheme.file_prefixes[0]}{key}\nTTL={MINIMUM_TTL}"))
    return key, ttl
