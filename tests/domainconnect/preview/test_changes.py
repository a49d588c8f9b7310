import pytest

from sandbox.samples import PARAMS, TEMPLATE
from tests.support import wanted as w
from tests.support.helpers import codes, questions, record, template
from tests.support.setups import complaints, customer, of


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


def preview(api, world, wanted, zone):
    customer(world.dns, zone)
    return api.previewTemplate(of(wanted), "example.com")


@pytest.mark.parametrize(
    ("wanted", "zone"),
    [
        (w.SPF, f"@ TXT v=spf1 include:h.example.com -all | h TXT v=spf1 {w.RULE}"),
        (w.DKIM, "s._domainkey TXT p=AAAA BBBB"),
        (w.WWW, "www A 203.0.113.10"),
        (w.ALIAS, "@ A 203.0.113.10"),
        (w.MX, "@ MX 1 mx.service.example."),
        (record("A", "www", "192.0.2.1"), "www A 192.0.2.1 | * A 192.0.2.1"),
    ],
)
def test_what_verifies_needs_no_change(wanted, zone, api, world):
    result = preview(api, world, wanted, zone)
    assert (result["value"]["add"], result["value"]["remove"], complaints(result)) == ([], [], set())


@pytest.mark.parametrize(
    ("wanted", "zone", "expected"),
    [
        (w.DMARC, "_dmarc TXT v=DMARC1; p=reject", "dmarc_second_record"),
        (w.DEFAULT_DMARC, "_dmarc TXT v=DMARC1; p=reject", "dc_owner_policy"),
        (w.DKIM, "s._domainkey TXT p=OLD", "dkim_second_record"),
        (record("TXT", "@", "v=spf1 a ~all"), "@ TXT v=spf1 mx ~all", "spf_second_record"),
        (w.SPF, "@ TXT v=spf1 mx ~all | @ TXT v=spf1 a ~all", "spf_records_merged"),
        (w.SPF, "@ TXT v=spf1 include:h.example.com ~all | h TXT v=spf1 a a a a a a a a a", "spf_too_many_lookups"),
        (w.SPF, "@ TXT v=spf1 a:a.x a:b.x a:c.x a:d.x a:e.x a:f.x a:g.x a:h.x a:i.x ~all", ""),
        (w.SPF, f'@ TXT "v=spf1 {w.RULE} ~all"', "pasted_quotes"),
        (w.TOKEN, "_verify TXT “token=abc”", "curly_quotes"),
        (w.WWW, w.PROXIED, "dc_proxied"),
        (record("TXT", "_t.shop", "x"), "* AAAA 2001:db8::1", "dc_wildcard_ends"),
        (record("TXT", "shop", "x"), "* A 192.0.2.1 | shop A 192.0.2.1", ""),
        (record("TXT", "shop", "x"), "* A 192.0.2.1 | shop MX 1 a.example.", ""),
        (w.TOKEN, "* A 192.0.2.1", ""),
    ],
)
def test_what_would_be_broken_afterwards(wanted, zone, expected, api, world):
    assert complaints(preview(api, world, wanted, zone)) == set(expected.split())


def test_quotes_are_taken_off_and_the_proxys_addresses_are_not_for_deleting(api, world):
    changes = summary(preview(api, world, [w.WWW, w.TOKEN], f'{w.PROXIED} | _verify TXT "token=abc"')["value"])
    assert changes["remove"] == ['_verify TXT "token=abc"']
    assert changes["add"] == ["_verify TXT token=abc", "www CNAME edge.service.example."]


def test_removals_that_could_stop_a_site_or_mail_are_marked(api, world):
    zone = "@ A 192.0.2.1 | @ MX 1 old.example. | @ TXT v=spf1 mx ~all | _verify TXT token=old"
    wanted = [w.A, w.MX, w.SPF, w.TOKEN | {"txtConflictMatchingMode": "All"}]
    removed = preview(api, world, wanted, zone)["value"]["remove"]
    assert [(c["type"], c["purpose"], c["disrupts"]) for c in removed] == [
        ("TXT", "other", False),
        ("A", "site", True),
        ("MX", "mail", True),
        ("TXT", "mail", False),
    ]


@pytest.mark.parametrize(("zone", "removed"), [("", []), ("*.app A 192.0.2.1", ["*.app A 192.0.2.1"])])
def test_a_wildcard_above_is_not_taken_for_the_one_to_replace(zone, removed, api, world):
    result = preview(api, world, record("CNAME", "*.app", "edge.service.example"), f"* A 192.0.2.1 | {zone}")
    assert summary(result["value"])["remove"] == removed
