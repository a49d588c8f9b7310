"""Every missing check has one cause, and entering what it says mends it."""

import pytest

from fingerpost.domainconnect.verify.causes import CAUSES
from sandbox.world import PROVIDERS
from tests.support import wanted as w
from tests.support.helpers import finding, record
from tests.support.setups import complaints, customer, of, second_provider

SRV = {"type": "SRV", "service": "_s", "protocol": "_tcp", "priority": 1, "weight": 2, "port": 3, "target": "s.example"}

MISTAKES = [
    (w.WWW, w.PROXIED, "dc_proxied"),
    (w.A, f"{w.CLOUDFLARE} | @ A 172.67.1.1", "dc_proxied"),
    (w.A, "@ NS ns1.name.com. | @ A 172.67.1.1", "dc_wrong_value"),
    (w.TOKEN, "_verify TXT “token=abc”", "curly_quotes"),
    (w.TOKEN, "_verify TXT 'token=abc'", "pasted_quotes"),
    (w.DKIM, 's._domainkey TXT "v=DKIM1; p=AAAA" "BBBB"', "pasted_quotes"),
    (w.SPF, f'@ TXT v=spf1 mx -all | @ TXT "v=spf1 {w.RULE} ~all"', "pasted_quotes"),
    (w.SPF, f"@ TXT v=spf1 mx ~all | @ TXT v=spf1 {w.RULE} ~all", "spf_second_record"),
    (w.SPF, f"@ TXT v=spf1 {w.RULE} ip4:192.0.2 ~all", "spf_bad_term"),
    (w.SPF, f"@ TXT v=spf1 a a a a a a a a a a {w.RULE}", "spf_too_many_lookups"),
    (w.SPF, f"@ TXT v=spf1 {w.RULE} include:h.example.com | h TXT v=spf1 include:example.com", "spf_too_many_lookups"),
    (w.DEFAULT_DMARC, "_dmarc TXT v=DMARC1; p=none | _dmarc TXT v=DMARC1; p=reject", "dmarc_second_record"),
    (w.DKIM, "s._domainkey TXT v=DKIM1; k=rsa; p=AAAABBBB | s._domainkey TXT p=CCCC", "dkim_second_record"),
    (w.WWW, "www CNAME edge.service.example.example.com.", "dc_target_suffixed"),
    (w.MX, "@ MX 10 mx.service.example.example.com.", "dc_target_suffixed"),
    (SRV, "_s._tcp SRV 1 2 3 s.example.example.com.", "dc_target_suffixed"),
    (w.A, "example.com A 203.0.113.10 | @ A 192.0.2.1", "doubled_name"),
    (w.WWW, "www.example.com CNAME edge.service.example. | * CNAME old.other.example.", "doubled_name"),
    (w.SPF, f"example.com TXT v=spf1 {w.RULE} ~all", "doubled_name"),
    (w.WWW, "www TXT edge.service.example", "dc_wrong_type"),
    (w.WWW, "www A 192.0.2.1", "dc_wrong_type"),
    (record("TXT", "_v", "abc.service.example"), "_v CNAME abc.service.example.", "dc_wrong_type"),
    (w.SPF, f'@ SPF "v=spf1 {w.RULE} ~all"', "dc_wrong_type"),
    (w.TOKEN, "_verify CNAME t.other.example. | t.other.example TXT token=abc", "dc_cname_in_the_way"),
    (record("A", "www", "192.0.2.1"), "www CNAME a.broken.example.", "dc_cname_in_the_way"),
    (w.TOKEN, "_verify TXT token=old", "dc_wrong_value"),
    (w.DKIM, "s._domainkey TXT v=DKIM1; k=rsa; p=AAAA", "dc_wrong_value"),
    (w.SPF, "@ TXT v=spf1 mx -all", "dc_wrong_value"),
    (w.A, "@ A 192.0.2.1 | * A 203.0.113.10", "dc_wrong_value"),
    (w.ALIAS, "@ A 192.0.2.1", "dc_wrong_value"),
    (w.TOKEN, "@ TXT token=abc", "wrong_name"),
    (w.TOKEN, "verify TXT token=abc", "wrong_name"),
    (w.DMARC, "@ TXT v=DMARC1; p=none; rua=mailto:a@service.example", "wrong_name"),
    ([record("A", "www", "203.0.113.10"), w.A], "@ A 203.0.113.10", "dc_not_there"),
    (record("TXT", "@", "token=abc"), "@ TXT other=1 | @ TXT v=spf1 -all", "dc_not_there"),
    (w.TOKEN, "* CNAME edge.service.example.", "dc_not_there"),
    (w.WWW, "* A 192.0.2.1", "dc_not_there"),
    (record("CAA", "@", '0 issue "a.example"'), '@ CAA 0 issue "b.example"', "dc_not_there"),
    (record("CNAME", "s._domainkey", "k.service.example"), "s._domainkey TXT v=DKIM1; p=OLD", "dc_wrong_type"),
    (w.WWW, "www MX 1 old.other.example.", "dc_wrong_type"),
    (record("A", "www", "203.0.113.10"), "www CNAME 203.0.113.10.", "dc_wrong_type"),
    (record("MX", "m", "mx.service.example", priority=1), "m CNAME mx.service.example.", "dc_wrong_type"),
    (record("CAA", "@", '0 issue "a.example"'), '@ TXT 0 issue "a.example"', "dc_wrong_type"),
    (SRV, "_s._tcp TXT 1 2 3 s.example", "dc_wrong_type"),
    (w.WWW, "www.example.com CNAME edge.service.example.example.com.", "doubled_name"),
    (w.WWW, f"{w.CLOUDFLARE} | www.example.com A 104.21.0.1", "doubled_name"),
    (w.MX, "example.com MX 1 mx.service.example.", "doubled_name"),
    (w.TOKEN, "_verify.example.com TXT token=old", "doubled_name"),
    (w.ALIAS, "example.com CNAME edge.service.example.", "doubled_name"),
    (w.TOKEN, "_verify.example.com TXT token=older | _verify TXT token=old", "dc_wrong_value"),
    (record("TXT", "@", "token=abc"), "example.com TXT other=1", "dc_not_there"),
    (record("MX", "m", "mx.service.example", priority=1), "@ MX 5 mx.service.example.", "wrong_name"),
    (w.TOKEN, "_verify.www TXT token=abc", "wrong_name"),
    (w.DKIM, f"s.domainkey TXT {w.DKIM['data']}", "wrong_name"),
    (w.DMARC, f'_dmarc TXT {w.DMARC["data"]};"', "pasted_quotes"),
    (w.DEFAULT_DMARC, '_dmarc TXT "v=DMARC1; p=reject"', "pasted_quotes"),
    (w.SPF, "@ TXT “v=spf1 mx ~all”", "curly_quotes"),
    (record("REDIR301", "go", "https://a.example/"), "", "dc_not_there"),
]


def check(api, world, wanted, zone, name="example.com"):
    customer(world.dns, zone)
    return api.verifyTemplate(of(wanted), name)["value"]["checks"][0]


def test_every_cause_has_a_mistake_here():
    assert {cause.code for cause in CAUSES} == {cause for _, _, cause in MISTAKES}


@pytest.mark.parametrize(("wanted", "zone", "cause"), MISTAKES)
def test_one_cause_whose_fix_mends_it(wanted, zone, cause, api, world):
    customer(world.dns, zone).zone("broken.example", "bogus")
    result = api.verifyTemplate(of(wanted), "example.com")
    check = result["value"]["checks"][0]
    assert (check["state"], check["cause"], complaints(result) - {"spf_softened"}) == ("missing", cause, {cause})
    enter = check["enter"]
    assert check["finding"] == finding(result, cause) and check["finding"]["fix"].endswith(enter["value"])
    if cause != "spf_too_many_lookups" and enter["type"] not in ("ALIAS", "REDIR301"):
        name = "example.com" if enter["host"] in ("@", "") else f"{enter['host']}.example.com"
        world.dns.remove(name, enter["type"] if name == "example.com" else None)
        world.dns.add(name, enter["type"], enter["value"])
        assert api.verifyTemplate(of(wanted), "example.com")["value"]["verified"]


@pytest.mark.parametrize("host", ["_verify", "_verify.shop.shop"])
def test_a_record_for_a_sub_domain_entered_without_it_or_with_it_twice(host, api, world):
    found = check(api, world, w.TOKEN, f"{host} TXT token=abc", "shop.example.com")
    assert (found["cause"], found["enter"]["host"]) == ("wrong_name", "_verify.shop")


def test_absence_says_for_how_long_resolvers_may_remember_it(api, world):
    assert "300 seconds" in check(api, world, w.TOKEN, "")["finding"]["message"]


@pytest.mark.parametrize(
    ("wanted", "zone", "enter", "words"),
    [
        (
            w.A,
            "@ NS ns1.name.com.",
            ("A", "", "203.0.113.10"),
            "At Name.com, add a record with the type A, the host left empty",
        ),
        (w.A, "@ NS ns1.bodis.com.", ("A", "@", "203.0.113.10"), "no longer parked, add"),
        (w.A, "", ("A", "@", "203.0.113.10"), "At your DNS host"),
        (w.ALIAS, "@ NS ns1.name.com.", ("ANAME", "", "edge.service.example."), "ANAME"),
        (w.ALIAS, w.CLOUDFLARE, ("CNAME", "@", "edge.service.example."), "At Cloudflare"),
        (w.ALIAS, "@ NS ns01.domaincontrol.com.", ("A", "@", "203.0.113.10"), "At GoDaddy"),
        (w.SPF, "", ("TXT", "@", f"v=spf1 {w.RULE} ~all"), "TXT"),
        (w.SPF, "@ TXT v=spf1 mx ~all | @ TXT v=spf1 a ~all", ("TXT", "@", f"v=spf1 mx a {w.RULE} ~all"), "by one"),
        (
            w.DEFAULT_DMARC,
            f"_dmarc TXT {w.DMARC['data']} | _dmarc TXT v=DMARC1; p=reject",
            ("TXT", "_dmarc", "v=DMARC1; p=reject"),
            "only one",
        ),
    ],
)
def test_the_words_are_the_panels(wanted, zone, enter, words, api, world):
    found = check(api, world, wanted, zone)
    assert found["enter"] == dict(zip(("type", "host", "value"), enter, strict=True))
    assert words in found["finding"]["fix"]


def test_all_that_stands_in_the_way_of_a_cname_is_named(api, world):
    message = check(api, world, w.WWW, "www A 192.0.2.1 | www AAAA 2001:db8::1 | www TXT note")["finding"]["message"]
    assert all(data in message for data in ("192.0.2.1", "2001:db8::1", "note"))


@pytest.mark.parametrize(
    ("behind", "now", "cause"),
    [
        ("", "www.example.com CNAME edge.service.example.", "doubled_name"),
        ("www CNAME old.other.example.", "www CNAME edge.service.example.example.com.", "dc_target_suffixed"),
    ],
)
def test_a_mistake_that_only_the_second_provider_shows(behind, now, cause, api, world):
    api.open(providers=PROVIDERS)
    second_provider(world, now)
    assert check(api, world, w.WWW, behind)["cause"] == cause


@pytest.mark.parametrize(
    ("zone", "causes"),
    [
        ("@ MX 1 mx.service.example.", ["dc_wrong_value", "dc_not_there"]),
        ("@ MX 10 mx.service.example. | @ MX 5 mx2.service.example.", [None, "dc_wrong_value"]),
    ],
)
def test_a_mail_server_with_another_priority_is_corrected_and_not_given_up(zone, causes, api, world):
    customer(world.dns, zone)
    result = api.verifyTemplate(of([w.MX, w.BACKUP_MX]), "example.com")
    assert [each["cause"] for each in result["value"]["checks"]] == causes
    assert complaints(result) == set(causes) - {None}


@pytest.mark.parametrize("method", ["verifyTemplate", "planConnection"])
@pytest.mark.parametrize(
    ("zone", "code"),
    [
        ("@ TXT v=spf1 mx -all", "spf_softened"),
        ("@ TXT v=spf1 include:h.example.com ~all | h TXT v=spf1 a a a a a a a a a", "spf_too_many_lookups"),
    ],
)
def test_what_the_merged_spf_record_would_do_is_said_with_it(method, zone, code, api, world):
    customer(world.dns, zone)
    wanted = record("TXT", "@", f"v=spf1 {w.RULE} ~all", txtConflictMatchingMode="All")
    assert code in complaints(getattr(api, method)(of(wanted), "example.com"))


def test_another_accounts_token_need_not_be_overwritten(api, world):
    assert "beside it" in check(api, world, record("TXT", "@", "token=abc"), "@ TXT token=other")["finding"]["message"]
    assert "beside it" not in check(api, world, w.SPF, "@ TXT v=spf1 mx ~all")["finding"]["message"]
