"""A reply as an answer, built only from what the walk has accepted."""

from collections.abc import Iterator
from typing import NamedTuple

import dns.exception
import dns.name
from dns.name import Name

from ..core import limits
from ..core.result import Link, Record
from ..net.reply import Answer, Question, read_data
from .policy import Policy
from .records import RecordSet, Reply, shown
from .trust import Broken, Trust
from .walk import Outcome, Walk


class _Hop(NamedTuple):
    """A name on the way, with its alias or with the records asked for; or with neither, if it has none."""

    name: Name
    rrset: RecordSet | None
    target: Name | None = None


def _hops(reply: Reply, question: Question, policy: Policy) -> Iterator[_Hop]:
    name = dns.name.from_text(question.name or ".")
    for _ in range(limits.CNAME_CHAIN + 1):
        # The CNAME that a DNAME implies is unsigned, so it is worked out here. One above the anchor has no say.
        anchor = policy.anchor_for(name) or dns.name.root
        dnames = [
            r for r in reply.answer.values() if r.type == "DNAME" and r.name != name and name.is_subdomain(r.name)
        ]
        alias = next((rrset for rrset in dnames if rrset.name.is_subdomain(anchor)), None)
        if alias is None and (found := reply.answer.get((name, question.type))):
            yield _Hop(name, found)
            return
        if not (alias := alias or reply.answer.get((name, "CNAME"))):
            yield _Hop(name, None)
            return
        try:
            # Unsigned zones do serve two aliases at one name. The last counts, as it does without validation.
            (record,) = alias.records if alias.signatures else alias.records[-1:]
            target = name.relativize(alias.name).concatenate(record.target)
        except (ValueError, dns.exception.DNSException):
            link = Link(shown(alias.name), shown(alias.name), alias.type, "bogus")
            raise Broken(link, "do not give one usable target") from None
        yield _Hop(name, alias, target)
        if question.type == "CNAME":
            return
        name = target
    link = Link(shown(name), shown(name), "CNAME", "indeterminate")
    raise Broken(link, f"loop, or go on for longer than the limit of {limits.CNAME_CHAIN}")


async def validated(walk: Walk, policy: Policy, reply: Reply, question: Question, now: float) -> Answer:
    """Raises Broken."""
    if question.type == "RRSIG":
        raise Broken(Link(question.name, question.name, "RRSIG", "indeterminate"), "are not themselves signed")
    hops = list(_hops(reply, question, policy))
    for hop in hops:
        if hop.rrset:
            walk.ask_ahead(hop.rrset.name, hop.rrset.type, [hop.rrset])
        else:
            walk.ask_ahead(hop.name, question.type, reply.authority.values())

    trust, ttls, outcome = Trust(), [], Outcome(Trust())
    for hop in hops:
        if hop.rrset:
            outcome = await walk.presence(hop.rrset, reply, question.type)
        else:
            outcome = await walk.absence(hop.name, question.type, reply)
        trust = trust.then(*outcome.trust.chain)._replace(doubt=trust.doubt or outcome.trust.doubt)
        claimed = hop.rrset.ttl if hop.rrset else reply.claims.ttl
        ttls.append(claimed if outcome.ttl is None else outcome.ttl)
    ttl = int(min(*ttls, trust.valid_until - now))

    aliases = tuple(Record(shown(h.name), "CNAME", ttl, h.target.to_text().lower()) for h in hops if h.target)
    answer = Answer((), aliases, not trust.doubt, ttl, now + ttl, provider=reply.claims.provider, proof=trust.proof)
    last = hops[-1]
    if last.target:
        return answer._replace(records=aliases, aliases=())
    if last.rrset:
        texts, unreadable = (outcome.texts, ()) if outcome.texts else read_data(question.type, last.rrset.spelt)
        if unreadable and (readings := last.rrset.readings()):
            texts, unreadable = readings[0].texts, ()
        records = tuple(Record(shown(last.name), question.type, ttl, text) for text in dict.fromkeys(texts))
        return answer._replace(records=records, unreadable=unreadable)
    if outcome.trust.doubt or not outcome.zone or not outcome.denied:
        return answer._replace(zone=None if aliases else reply.claims.zone, no_such_name=reply.claims.no_such_name)
    zone = None if aliases else shown(outcome.zone).removesuffix(".")
    return answer._replace(zone=zone, no_such_name=outcome.denied.no_such_name)
