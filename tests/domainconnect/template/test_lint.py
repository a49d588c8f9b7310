"""Each check of the official dc-template-linter, by its DCTL number."""

import json

import pytest

from tests.support.helpers import codes, held, record, refused, template

A = record("A", "@", "192.0.2.1")
ROOT = record("CNAME", "@", "a.example")
SRV = {"type": "SRV", "name": "@", "service": "_s", "protocol": "_tcp", "target": "a.example", "ttl": 600}
SRV |= {"priority": 1, "weight": 1, "port": 1}
PREFIX = {"txtConflictMatchingMode": "Prefix", "txtConflictMatchingPrefix": "k="}


def signed(*records, **fields):
    return template(*(records or [A]), **{"version": 1, "syncPubKeyDomain": "service.example"} | fields)


@pytest.mark.parametrize(
    ("check", "given", "code"),
    [
        ("0003", signed(hostrequired=True), "dc_unknown_field"),
        ("0003", signed(A | {"groupID": "a"}), "dc_unknown_field"),
        ("0008", signed(record("CNAME", "w", "")), "dc_empty_field"),
        ("0009", signed(A | {"data": "x"}), "dc_unused_field"),
        ("1000", signed(record("A", "@", "%ip%", ttl=2**31)), "dc_template_invalid"),
        ("1002", signed(serviceId="a~b"), "dc_bad_field"),
        ("1005", signed(providerName="n" * 65), "dc_bad_field"),
        ("1005", signed(logoUrl="logo.png"), "dc_bad_field"),
        ("1005", signed(A | {"essential": "No"}), "dc_bad_field"),
        ("1005", signed(A | {"ttl": None}), "dc_no_ttl"),
        ("1006", signed(version=0), "dc_no_version"),
        ("1007", signed(shared=True), "dc_shared_flag"),
        ("1008", signed(sharedProviderName=True), "dc_shared_flag"),
        ("1009", signed(serviceName="%name%"), "dc_bad_field"),
        ("1013", signed(A | {"host": ""}), "dc_empty_field"),
        ("1013", signed(record("SPFM", "@", "")), "dc_empty_field"),
        ("1013", signed(record("TXT", "@", "")), "dc_empty_field"),
        ("1015", signed(SRV | {"port": 65536, "target": "%t%"}), "dc_template_invalid"),
        ("1015", signed(SRV | {"port": 0}), "dc_bad_field"),
        ("1015", signed(SRV | {"protocol": "tcp"}), "dc_bad_field"),
        ("1016", signed(record("CAA", "@", '0 issue "ca.example"')), "dc_rare_type"),
        ("1017", signed(record("SPFM", "@", "include:%name% -all")), "spf_term_dropped"),
        ("1018", signed(record("SPFM", "@", "redirect=a.example redirect=b.example")), "spf_bad_term"),
        ("1019", signed(record("TXT", "@", "%a.b%")), "dc_bad_field"),
        ("1022", signed(syncPubKeyDomain="com"), "dc_bad_field"),
        ("1023", signed(A, A), "dc_duplicate_record"),
        ("1024", signed(A | {"host": "w.%host%"}), "dc_host_in_host"),
        ("1025", signed(A | {"host": "a_b"}), "dc_underscore_host"),
        ("1026", signed(syncRedirectDomain="a.example, b.example"), "dc_bad_field"),
        ("1027", signed(A | {"host": "a!%b%"}), "dc_template_invalid"),
        ("1028", signed(warnPhishing=True), "dc_needless_flag"),
        ("1033", signed(ROOT, hostRequired=True, multiInstance=True), "dc_needless_flag"),
        ("1034", signed(record("A", "@", "%id%.a.example")), "dc_bad_field"),
        ("1035", signed(record("A", "@", "2001:db8::%n%")), "dc_bad_field"),
        ("1035", signed(record("A", "w%n%", "2001:db8::1")), "dc_template_invalid"),
        ("1037", signed(hostRequired=True), "dc_needless_flag"),
        ("1038", signed(record("REDIR301", "@", "https://a.example/")), "dc_rare_type"),
        ("1039", signed(A | {"host": "a.%s%"}, A | {"host": "b.%s%"}), "dc_variable_host"),
        ("1042", signed(record("TXT", "@", "other=%v%", **PREFIX)), "dc_bad_prefix"),
        ("DMARC", signed(record("TXT", "_dmarc", "v=DMARC1; p=none")), "dc_no_conflict_mode"),
    ],
)
def test_each_check(check, given, code, api):
    assert codes(api.lintTemplate(given)) == {code}, check


def test_a_sound_template_has_no_finding_in_any_form(api):
    given = signed(A, SRV, record("SPFM", "@", "ip4:%ip%"), record("CNAME", "s._domainkey", "%k%.a.example"))
    for provider in (None, "cloudflare.com", "domainconnect.org"):
        assert api.lintTemplate(given, provider=provider) == []
    assert api.lintTemplate(api.parseTemplate(given)) == []


def test_a_misspelt_field_is_named_even_if_the_template_is_unreadable(api):
    found = api.lintTemplate(signed({"type": "A", "host": "@", "pointTo": "192.0.2.1", "ttl": 1}))
    assert [(f["code"], f["fix"]) for f in found] == [
        ("dc_template_invalid", None),
        ("dc_unknown_field", 'Write "pointsTo".'),
    ]


@pytest.mark.parametrize("data", ['0 isue "%ca%"', 'issue "%ca%"', '256 issue "%ca%"', '0 issue "%ca%'])
def test_a_bad_caa_record_around_a_variable(data, api):
    assert "dc_bad_field" in codes(api.lintTemplate(signed(record("CAA", "@", data))))


@pytest.mark.parametrize(
    ("given", "provider", "code"),
    [
        (signed(syncBlock=True), "cloudflare.com", "dc_provider_refuses"),
        (template(A), "cloudflare.com", "dc_provider_refuses"),
        (signed(record("APEXCNAME", "@", "a.example")), "cloudflare.com", "dc_provider_refuses"),
        (signed(multiInstance=True), "cloudflare.com", "dc_provider_ignores"),
        (signed(record("TXT", "@", "k=1", **PREFIX)), "cloudflare.com", "dc_provider_ignores"),
        (signed(A | {"ttl": 0}), "cloudflare.com", "dc_provider_ignores"),
        (signed(ROOT), "cloudflare.com", "dc_provider_flattens"),
        (signed(A | {"groupId": "g"}, SRV | {"groupId": "g"}), "domainconnect.org", "dc_odd_groups"),
        (signed(A | {"groupId": "g"}, SRV), "domainconnect.org", "dc_odd_groups"),
        (signed(version=None), "domainconnect.org", "dc_no_version"),
        (template(A, version=1), "domainconnect.org", "dc_unsigned"),
        (signed(record("CNAME", "w", "%t%")), "domainconnect.org", "dc_variable_target"),
    ],
)
def test_profiles(given, provider, code, api):
    assert codes(api.lintTemplate(given, provider=provider)) - codes(api.lintTemplate(given)) == {code}


def test_an_unknown_profile_is_refused(api):
    with refused("invalid_input", "cloudflare.com"):
        api.lintTemplate(signed(), provider="cloudfare")


@pytest.mark.parametrize("text", ["v=spf1 -all", "v=spf1 mx -all", "v=spf1 redirect=a.example", "v=spf1 mx ~all"])
def test_no_fix_weakens_spf(text, api):
    (found,) = api.lintTemplate(signed(record("TXT", "@", text)))
    plan = api.applyTemplate(signed(json.loads(found["fix"])), [held("TXT", "@", "v=spf1 ~all")], domain="example.com")
    assert [each["data"] for each in plan["zone"]] == [text]


@pytest.mark.parametrize(
    ("records", "words"),
    [
        ([record("CNAME", "w", "%selector%.@")], "'%selector%.@' is unusable"),
        ([record("A", "@", "%fqdn%")], "'%fqdn%' is unusable"),
        ([record("A", "a.example.", "192.0.2.1")], "outside %domain%"),
        ([record("CNAME", "a%Id%", "a.example"), record("TXT", "a%Id%", "x")], "conflict at a%Id%."),
    ],
)
def test_messages_use_the_words_of_the_template(records, words, api):
    assert words in api.lintTemplate(signed(*records))[0]["message"]


@pytest.mark.parametrize("number", ["NaN", "-Infinity", "1e999"])
def test_a_number_that_json_lacks_gets_its_line(number, api):
    assert f"'{number}' at line 3" in api.lintTemplate(f'{{\n"a": "NaN", "b": 1,\n"ttl": {number}}}')[0]["message"]
