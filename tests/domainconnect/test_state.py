"""Template state, essential records, instances and revert."""

import pytest

from tests.support.helpers import codes, held, record, template

OWN_SPF = held("TXT", "@", "v=spf1 mx ~all")


@pytest.fixture
def apply(api):
    return lambda given, zone, **options: api.applyTemplate(given, zone, domain="example.com", track=True, **options)[
        "zone"
    ]


@pytest.fixture
def revert(api):
    return lambda given, zone, **options: api.revertTemplate(given, zone, domain="example.com", **options)


def data(zone):
    return sorted(record["data"] for record in zone)


def test_applying_again_replaces_the_instance_at_that_host_only(apply):
    given, zone = template(record("TXT", "%n%", "%n%")), []
    for host, value in (("a", "one"), ("b", "two"), ("a", "three")):
        zone = apply(given, zone, host=host, params={"n": value})
    assert data(zone) == ["three", "two"]


def test_one_group_leaves_the_others_alone(apply):
    given, zone = template(record("TXT", "@", "a%v%", groupId="a"), record("TXT", "@", "b%v%", groupId="b")), []
    for group, value in (("a", 1), ("b", 1), ("a", 2)):
        zone = apply(given, zone, groups=[group], params={"v": value})
    assert data(zone) == ["a2", "b1"]


@pytest.mark.parametrize(("essential", "left"), [("Always", []), ("OnApply", ["one", "v=spf1 a ~all"])])
def test_losing_an_essential_record_removes_the_whole_service(essential, left, apply):
    first = template(
        record("A", "@", "192.0.2.1", essential=essential), record("TXT", "t", "one"), record("SPFM", "@", "a")
    )
    second = template(record("A", "@", "192.0.2.2"), serviceId="other")
    assert data(apply(second, apply(first, []))) == ["192.0.2.2", *left]


def test_instances_stay_apart_and_revert_singly_or_together(apply, revert):
    given, zone = template(record("TXT", "@", "%v%"), multiInstance=True), []
    for value in ("a", "b", "c"):
        zone = apply(given, zone, params={"v": value}, instanceId=value)
    assert data(revert(given, zone, instanceId="b")["zone"]) == ["a", "c"]
    assert revert(given, zone)["zone"] == []
    assert codes(revert(given, zone, host="other")) == {"dc_not_applied"}


def test_revert_takes_only_the_spf_rules_that_no_one_else_needs(apply, revert):
    one = template(record("SPFM", "@", "mx include:one.example include:both.example"))
    two = template(record("SPFM", "@", "include:both.example"), serviceId="two")
    zone = revert(one, apply(two, apply(one, [OWN_SPF])))["zone"]
    assert data(zone) == ["v=spf1 mx include:both.example ~all"]
    assert revert(two, zone)["zone"] == [OWN_SPF]
    assert revert(one, apply(one, []))["zone"] == []


def test_applying_again_withdraws_the_old_spf_rules(apply):
    given = template(record("SPFM", "@", "ip4:%ip%"))
    zone = apply(given, apply(given, [OWN_SPF], params={"ip": "192.0.2.1"}), params={"ip": "192.0.2.2"})
    assert data(zone) == ["v=spf1 mx ip4:192.0.2.2 ~all"]


def test_without_state_revert_goes_by_the_params(api, revert):
    given, params = template(record("A", "w", "%ip%"), record("SPFM", "@", "a")), {"ip": "192.0.2.1"}
    zone = api.applyTemplate(given, [OWN_SPF], domain="example.com", params=params)["zone"]
    assert revert(given, zone)["remove"] == []
    assert revert(given, zone, params=params)["zone"] == [OWN_SPF]
