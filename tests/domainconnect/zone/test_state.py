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


@pytest.mark.parametrize("common", [record("CNAME", "m", "shared"), record("TXT", "m", "shared")])
def test_instances_share_what_they_have_in_common(common, apply, revert):
    given = template(common, record("TXT", "@", "%v%"), multiInstance=True)
    zone = apply(given, apply(given, [], params={"v": "a"}), params={"v": "b"})
    assert data(zone) == ["a", "b", "shared"]
    assert data(apply(given, zone, params={"v": "a"})) == data(zone)
    zone = revert(given, zone, params={"v": "a"})["zone"]
    assert data(zone) == ["b", "shared"] and revert(given, zone)["zone"] == []


def test_a_group_after_the_whole_template_and_reverting_a_group(apply, revert):
    given = template(record("TXT", "@", "all%v%"), *(record("TXT", "@", f"{g}%v%", groupId=g) for g in "ab"))
    zone = apply(given, apply(given, [], params={"v": 1}), params={"v": 2}, groups=["a"])
    assert data(zone) == ["a2", "all2", "b1"]
    assert data(revert(given, zone, groups=["a"])["zone"]) == ["all2", "b1"]


def test_revert_by_params_spares_another_templates_records(apply, revert):
    given = template(record("A", "@", "192.0.2.1"), record("SPFM", "@", "a"))
    assert revert(given, apply(given | {"serviceId": "other"}, []), params={})["remove"] == []


def test_an_spf_record_that_a_template_wrote_whole_stays_its_own_after_a_merge(apply, revert):
    whole, merging = template(record("TXT", "@", "v=spf1 a ~all")), template(record("SPFM", "@", "mx"), serviceId="two")
    zone = apply(whole, apply(merging, apply(whole, [])))
    assert data(zone) == ["v=spf1 a mx ~all"]
    assert data(revert(whole, zone)["zone"]) == ["v=spf1 mx ~all"]
