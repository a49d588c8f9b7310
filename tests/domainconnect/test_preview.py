from sandbox.samples import PARAMS, TEMPLATE
from tests.support.helpers import codes, questions, record, template


def summary(preview):
    assert all(change["reason"] for kind in ("add", "remove", "keep") for change in preview[kind])
    return {
        kind: sorted(f"{c['host']} {c['type']} {c['value']}" for c in preview[kind])
        for kind in ("add", "remove", "keep")
    }


def test_preview_asks_only_where_a_conflict_could_be(api, world, services):
    result = api.previewTemplate(TEMPLATE, "manual.example", params=PARAMS)
    assert summary(result["value"]) == {
        "add": [
            "@ A 203.0.113.10",
            "@ TXT v=spf1 include:spf.mail.example include:spf.sites.example ~all",
            "_sites TXT site=bakery-42",
            "www CNAME edge.sites.example.",
        ],
        "remove": ["@ A 192.0.2.44", "@ TXT v=spf1 include:spf.mail.example ~all", "www A 192.0.2.44"],
        "keep": ["@ TXT mail-verification=7f3a"],
    }
    assert ("MX", "manual.example") not in questions(world)


def test_preview_sees_a_cname_and_not_what_is_behind_it(api, world):
    world.dns.add("shop.example.com", "CNAME", "example.com.")
    world.dns.add("example.com", "A", "192.0.2.1")
    world.dns.add("t.shop.example.com", "TXT", "same", 17)
    preview = api.previewTemplate(
        template(record("A", "@", "192.0.2.1"), record("TXT", "t", "same")), "shop.example.com"
    )["value"]
    assert (preview["domain"], preview["host"]) == ("example.com", "shop")
    assert summary(preview) == {
        "add": ["shop A 192.0.2.1"],
        "remove": ["shop CNAME example.com."],
        "keep": ["t.shop TXT same"],
    }


def test_preview_says_what_dns_cannot_show(api, world):
    world.dns.add("*.example.com", "A", "192.0.2.1")
    world.dns.zone("team.example.com")
    world.dns.add("team.example.com", "NS", "ns.team.example.")
    world.dns.add("a.team.example.com", "A", "192.0.2.9")
    given = template(record("NS", "lab", "ns.example"), record("A", "a.team", "192.0.2.2"))
    result = api.previewTemplate(given, "example.com")
    assert summary(result["value"])["remove"] == ["team NS ns.team.example."]
    assert codes(result) == {"dc_hidden_names", "dc_wildcard_answer"}


def test_preview_replaces_a_cname_into_a_broken_zone(api, world):
    world.dns.zone("broken.example", "bogus")
    world.dns.add("www.example.com", "CNAME", "a.broken.example.")
    preview = api.previewTemplate(template(record("CNAME", "www", "b.example")), "example.com")["value"]
    assert summary(preview)["remove"] == ["www CNAME a.broken.example."]
