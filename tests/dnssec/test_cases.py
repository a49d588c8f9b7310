"""shared/dnssec/cases.jsonl, in each dialect, with a second provider that quotes."""

import pytest

from sandbox.world import PROVIDERS
from tests.support.helpers import codes, shared
from tests.support.signed import DIALECTS, provider


@pytest.mark.parametrize("case", shared("dnssec/cases.jsonl"))
def test_case(case, api, world):
    replies = {(reply["name"].lower(), reply["type"]): reply for reply in case["replies"]}
    api.clock.start = case["now"]
    api.open(providers=PROVIDERS, validate={"anchors": case["anchors"], "sha1": True})
    for dialect in DIALECTS:
        for host, spelt in (("doh-a.example", dialect), ("doh-b.example", "plain")):
            world.hosts[host] = provider(lambda *question: replies.get(question), spelt)
        result = api.lookup(case["question"]["name"], case["question"]["type"], refresh=True)
        state, lacking = result["proof"]["state"], "dns_servfail" in codes(result)
        assert state == case["expect"] or (state, case["expect"], lacking) == ("indeterminate", "bogus", True), (
            dialect,
            result["proof"]["reason"],
        )
        assert (result["dnssec"], result["status"] == "unreachable") == (state == "secure", case["expect"] == "bogus")
