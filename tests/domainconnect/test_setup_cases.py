"""shared/cases/setups.json, with texts quoted and bare."""

import pytest

from fingerpost.core.result import camel_case
from sandbox.messages import Reply, json_reply
from sandbox.world import PROVIDERS
from sandbox.zones import Resolution, Zones
from tests.support.helpers import codes, shared
from tests.support.setups import complaints, contains


def resolving(case, rows):
    zones = Zones()
    for apex in case.get("zones", ("example.com", "example.net", "example.org")):
        zones.zone(apex)
    for row in rows:
        zones.add(*row)
    return lambda name, *rest: Resolution(2) if name in case.get("servfail", ()) else zones.resolve(name, *rest)


@pytest.mark.parametrize("case", shared("cases/setups.json"))
def test_case(case, api, world):
    for url, page in case.get("http", {}).items():
        world.pages[url] = Reply(reset=True) if page == "fail" else json_reply(page)
    if "raw" in case:
        world.hosts |= dict.fromkeys(("doh-a.example", "doh-b.example"), lambda _: json_reply(case["raw"]))
    for dialect in case.get("dialects", ("quoted", "bare")):
        for resolver, rows in zip(world.resolvers, (case["dns"], case.get("second", case["dns"])), strict=True):
            resolver.resolve, resolver.spelling = resolving(case, rows), dialect.replace("quoted", "spaced")
        api.open(providers=PROVIDERS)
        result, expect = (
            getattr(api, camel_case(case["call"]))(*case["args"], **case.get("options", {})),
            case["expect"],
        )
        assert contains(result, {key: expect[key] for key in ("status", "value") if key in expect}), result
        assert set(expect.get("codes", ())) <= codes(result)
        assert not (expect.get("clean") and complaints(result))
