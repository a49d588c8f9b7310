"""Our count of SPF lookups against checkdmarc's, on generated trees."""

import checkdmarc.spf
import checkdmarc.utils
import dns.resolver
import pytest
from hypothesis import given, strategies as st

from fingerpost.domainconnect.mail.receiver import Policy

SIZE = 7
PLAIN = ("a", "mx", "ptr", "a:host.example.com", "exists:host.example.com", "ip4:192.0.2.1", "ip6:2001:db8::/32")


def name(number):
    return f"n{number}.example.com"


@st.composite
def trees(draw):
    """Each record names only later ones, so there is no loop; but several may name the same."""
    records = {}
    for number in range(SIZE):
        later = [name(each) for each in range(number + 1, SIZE)]
        terms = draw(st.lists(st.sampled_from([*PLAIN, *(f"include:{each}" for each in later * 2)]), max_size=4))
        terms = [draw(st.sampled_from(("", "", "~", "-"))) + term for term in terms]
        ending = draw(st.sampled_from(["-all", "~all", "-all a", *(f"redirect={each}" for each in later[:2])]))
        records[name(number)] = " ".join(["v=spf1", *terms, ending])
    return records


def theirs(records, monkeypatch):
    def query(domain, rtype, **_):
        if rtype == "TXT" and domain in records:
            return [records[domain]]
        raise dns.resolver.NoAnswer

    monkeypatch.setattr(dns.resolver.Resolver, "resolve", lambda *_, **__: pytest.fail("real DNS was asked"))
    monkeypatch.setattr(checkdmarc.spf, "query_dns", query)
    monkeypatch.setattr(checkdmarc.utils, "query_dns", query)
    monkeypatch.setattr(checkdmarc.spf, "get_a_records", lambda *_, **__: ["192.0.2.1"])
    monkeypatch.setattr(checkdmarc.spf, "get_reverse_dns", lambda *_, **__: [])
    monkeypatch.setattr(
        checkdmarc.spf, "get_mx_records", lambda *_, **__: [{"hostname": "m.example.com", "preference": 1}]
    )
    try:
        return checkdmarc.spf.parse_spf_record(records[name(0)], name(0))["dns_lookups"]
    except checkdmarc.spf.SPFTooManyDNSLookups:
        return "too many"


def test_the_count_is_checkdmarcs(monkeypatch):
    outcomes = set()

    @given(trees())
    def compare(records):
        policy = Policy(name(0), records[name(0)], {each: [text] for each, text in records.items()})
        ours = "too many" if policy.is_over_limit else policy.lookups
        assert ours == theirs(records, monkeypatch)
        outcomes.add(ours)

    compare()
    assert outcomes >= {"too many", 1, 5, 9, 10}
