import json

import pytest

from tests.support.helpers import codes, record, refused, template

A = record("A", "@", "192.0.2.1")


def test_variables_by_group_and_the_parsed_form_is_a_template_too(api):
    given = template(
        record("TXT", "@", "%token% %fqdn%"),
        record("A", "@", "%ip%", ttl="%ttl%", groupId="web", essential="onApply"),
        record("SPFM", "@", "exists:%{i}.%spf%", groupId="mail", essential="No"),
        syncRedirectDomain="a.example, B.example",
    )
    parsed = api.parseTemplate(given)
    assert parsed["variables"] == ["token", "ip", "ttl", "spf"]
    assert parsed["groups"] == {"web": ["token", "ip", "ttl"], "mail": ["token", "spf"]}
    assert api.parseTemplate(parsed) == parsed


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (template(A, {"type": "MX", "host": "@", "pointsTo": "m.example"}), "Record 2 (MX), priority: it is missing"),
        (template({"type": "A", "pointsTo": "192.0.2.1"}), "Record 1 (A), host"),
        (template(record("TXT", "@", "%open")), "Record 1 (TXT), data"),
        (template(record("TXT", "@", ["x"])), "Record 1 (TXT), data"),
        (template(record("TXT", "@", "x", txtConflictMatchingMode="Prefix")), "txtConflictMatchingPrefix"),
        (template(A | {"groupId": "%g%"}), "groupId"),
        (template(A | {"essential": "Sometimes"}), "essential"),
        (template(record("SOA", "@", "x")), "type"),
        (template(record("TYPE06", "@", "x")), "type"),
        (template("A"), "Record 1 must be an object"),
        (template(A, serviceId="a/../b"), "serviceId"),
        (template(A, providerName=None), "providerName"),
        (template(A, syncBlock="false"), "syncBlock"),
        (template(records=None), "records"),
        ([], "must be an object"),
    ],
)
def test_errors_name_the_record_and_the_field(given, cause, api):
    with refused("invalid_template", cause):
        api.parseTemplate(given)
    assert cause in api.lintTemplate(given)[0]["message"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (template(A), set()),
        (template(record("CNAME", "@", "a.example")), {"dc_root_needs_host"}),
        (template(record("CNAME", "@", "a.example"), hostRequired=True), set()),
        (template(record("TXT", "@", "v=spf1 mx ~all")), {"dc_spf_in_txt"}),
        (template(record("A", "@", "%ip%")), {"dc_phishing_risk"}),
        (template(record("A", "@", "%ip%"), warnPhishing=True), set()),
        (template(record("A", "%h%", "192.0.2.%n%"), syncPubKeyDomain="a.example"), {"dc_variable_host"}),
        (template(record("TXT", "@", "%state%"), warnPhishing=True), {"dc_reserved_variable"}),
        (template(record("TXT", "a.%domain%", "x")), {"dc_doubled_host"}),
        (template(record("CNAME", "w", "%t%"), record("TXT", "w", "x"), syncBlock=True), {"dc_records_conflict"}),
        (
            template(record("CNAME", "w", "a.example", groupId="1"), A | {"host": "w", "groupId": "2"}),
            {"dc_groups_conflict"},
        ),
        (template(record("A", "@", "example.com")), {"dc_template_invalid"}),
        (template(), {"dc_no_records"}),
    ],
)
def test_lint(given, expected, api):
    assert codes(api.lintTemplate(given)) == expected


def test_lint_names_every_unreadable_record(api):
    assert len(api.lintTemplate(template(record("TXT", "@", "%a"), A, record("TXT", "@", "b%")))) == 2


def test_a_whole_number_may_be_written_with_a_point(api):
    text = json.dumps(template(A | {"ttl": 600.0}, version=1.0))
    assert api.parseTemplate(text) == api.parseTemplate(template(A, version=1))


@pytest.mark.parametrize(
    ("value", "expected"),
    [('"abc"', {"pasted_quotes"}), ('ab" "c', {"pasted_quotes"}), ("“abc”", {"curly_quotes"}), ('5" disk', set())],
)
def test_a_value_that_brings_its_own_quotes(value, expected, api):
    plan = api.applyTemplate(template(record("TXT", "@", "k=%v%")), [], domain="example.com", params={"v": value})
    assert (codes(plan), plan["add"][0]["data"]) == (expected, f"k={value}")
