"""shared/cases/resolution.json, in each spelling of record data, on every runtime."""

import pytest

from fingerpost.core.result import camel_case
from sandbox.messages import Reply
from sandbox.resolver import SPELLINGS
from sandbox.world import PROVIDERS
from tests.support.helpers import EVERYWHERE, documents, refused, set_resolvers, shared
from tests.support.setups import contains


def arrange(world, zones, step):
    if "dns" in step:
        world.dns.rows.clear()
    for zone in zones:
        world.dns.zone(zone, "signed" if step.get("signed", world.dns.security.get(zone) == "signed") else "unsigned")
    for row in step.get("dns", ()):
        world.dns.add(row["name"], row["type"], row.get("strings") or row["data"], row["ttl"])
    if "resolver" in step:
        set_resolvers(world, "up" if step["resolver"] == "first-down" else step["resolver"])
        world.resolvers[0].state = step["resolver"].removeprefix("first-")
    if "http" in step:
        world.pages.clear()
    for url, page in step.get("http", {}).items():
        if "fail" in page:
            world.pages[url] = Reply(reset=True)
        else:
            world.page(url, page["body"] * page.get("repeat", 1), page["status"])
    world.log.clear()


def check(result, expect):
    for key in ("status", "dnssec"):
        assert result[key] == expect.get(key, result[key]), result["findings"]
    assert (result["value"] is not None) == (result["status"] == "found")
    assert "value" not in expect or contains(result["value"], expect["value"]), result["value"]
    for rtype, data in expect.get("rr", {}).items():
        found = [record["data"].lower() for record in result["value"]["records"] if record["type"] == rtype]
        assert sorted(found) == sorted(each.lower() for each in data)
    assert not expect.get("warns") or any(finding["severity"] != "info" for finding in result["findings"])


@EVERYWHERE
@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("case", shared("cases/resolution.json"))
def test_case(case, spelling, api, world):
    for resolver in world.resolvers:
        resolver.spelling = spelling
    api.open(providers=PROVIDERS, namecoin=case.get("names"))
    call = getattr(api, camel_case(case["call"]))
    for step in case["steps"]:
        arrange(world, case["zones"], step)
        api.at(step.get("at", api.clock.elapsed))
        expect = step["expect"]
        if "error" in expect:
            with refused(expect["error"]):
                call(step["input"])
        else:
            check(call(step["input"]), expect)
        assert len(world.log) == expect.get("requests", len(world.log))
        assert not (expect.get("onlyDoh") and documents(world))
