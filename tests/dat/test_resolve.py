import pytest

from sandbox.messages import Reply, redirect
from tests.support.helpers import EVERYWHERE, KEY_A, KEY_B, codes, documents, eventually, set_resolvers

pytestmark = EVERYWHERE

URL = "https://example.com/.well-known/dat"
DAY = 86_400


def expiry(api):
    return api.resolveDat("example.com")["expiresAt"] - api.clock()


@pytest.mark.parametrize("typed", [KEY_A, f"dat://{KEY_A}", f" DAT://{KEY_A.upper()}/ "])
def test_a_key_needs_no_request(typed, api, world):
    assert api.resolveDat(typed)["value"] == {"key": KEY_A, "url": f"dat://{KEY_A}/", "source": "key", "stale": False}
    assert not world.log


def test_txt_comes_first_in_one_request_and_each_url_keeps_its_own_rest(api, world):
    world.dns.add("example.com", "TXT", f"datkey={KEY_A.upper()}")
    world.page(URL, f"dat://{KEY_B}")
    for rest in ("+7/A/b.html?q=1#top", "/", "/other", "/"):
        assert api.resolveDat(f"dat://Example.com{rest}")["value"]["url"] == f"dat://{KEY_A}{rest}"
    assert len(world.log) == 1


def test_of_several_keys_the_greatest_and_malformed_records_are_skipped(api, world):
    for text in (f"datkey={KEY_B}", f"datkey={KEY_A}", f"datkey={'f' * 65}"):
        world.dns.add("example.com", "TXT", text)
    result = api.resolveDat("example.com")
    assert (result["value"]["key"], codes(result)) == (KEY_B, {"dat_several_keys", "dat_bad_record"})


@pytest.mark.parametrize(
    "body", ["dat://{}", "dat://{}/\r\nTTL=3600\r\n", "dat://{}\nTTL=", "dat://{}\nTTL=" + "9" * 5000]
)
def test_well_formed_files(body, api, world):
    world.page(URL, body.format(KEY_A.upper()))
    assert api.resolveDat("example.com")["value"].items() >= {"key": KEY_A, "source": "well-known"}.items()


@pytest.mark.parametrize("body", ["", "{}", "dat://{}0", "dat://{}/path", "<p>dat://{}"])
def test_malformed_files(body, api, world):
    world.page(URL, body.format(KEY_A))
    assert api.resolveDat("example.com")["status"] == "invalid"


def test_an_https_redirect_is_followed_with_a_finding(api, world):
    world.pages[URL] = redirect("https://www.example.com/dat", 301)
    world.page("https://www.example.com/dat", f"dat://{KEY_A}")
    result = api.resolveDat("example.com")
    assert (result["status"], codes(result)) == ("found", {"dat_redirected"})


@pytest.mark.parametrize("state", ["down", "stalled"])
def test_with_dns_down_the_file_counts_but_its_404_proves_nothing(state, api, world):
    api.open(timeoutMs=2000)
    set_resolvers(world, state)
    assert api.resolveDat("example.com")["status"] == "unreachable"
    world.page(URL, f"dat://{KEY_A}")
    assert api.resolveDat("example.com")["status"] == "found"


def test_a_404_is_remembered_for_an_hour(api, world):
    assert expiry(api) == 3600
    world.page(URL, f"dat://{KEY_A}")
    api.at(3600)
    assert (api.resolveDat("example.com")["status"], len(world.log)) == ("absent", 2)
    api.at(3601)
    assert api.resolveDat("example.com")["status"] == "found"


def test_expiry_grows_with_age_within_the_ttl_and_six_months(api, world):
    world.page(URL, f"dat://{KEY_A}\nTTL={1000 * DAY}")
    steps = [(0, 1800), (1801, 3602), (10 * DAY, 20 * DAY), (55 * DAY, 110 * DAY), (170 * DAY, 180 * DAY)]
    for seconds, expected in steps:
        api.at(seconds)
        assert expiry(api) == expected
    for seconds, body, expected in [(351 * DAY, f"{KEY_A}\nTTL=5000", 5000), (352 * DAY, f"{KEY_A}\nTTL=5", 1800)]:
        world.page(URL, f"dat://{body}")
        api.at(seconds)
        assert expiry(api) == expected


def test_a_new_key_starts_again_whatever_the_dns_ttl(api, world):
    for seconds, key, expected in [(0, KEY_A, 1800), (5000, KEY_A, 10_000), (20_000, KEY_B, 1800)]:
        world.dns.remove("example.com", "TXT")
        world.dns.add("example.com", "TXT", f"datkey={key}", 30 * DAY)
        api.at(seconds)
        assert expiry(api) == expected


@pytest.mark.parametrize("outage", [Reply(503), Reply(reset=True)])
def test_an_outage_serves_the_old_key_for_a_week_without_extending_it(outage, api, world):
    world.page(URL, f"dat://{KEY_A}")
    first = api.resolveDat("example.com")
    world.pages[URL] = outage
    for seconds in (1801, 1799 + 7 * DAY):
        api.at(seconds)
        stale = api.resolveDat("example.com")
        assert (stale["value"]["stale"], stale["expiresAt"]) == (True, first["expiresAt"])
    api.at(1801 + 7 * DAY)
    assert api.resolveDat("example.com")["status"] == "unreachable"


@pytest.mark.parametrize("failure", [Reply(403), Reply(200, b"<html>"), Reply(404)])
def test_any_other_failure_deletes_the_entry(failure, api, world):
    world.page(URL, f"dat://{KEY_A}")
    api.resolveDat("example.com")
    for seconds, reply in [(2000, failure), (9000, Reply(503))]:
        world.pages[URL] = reply
        api.at(seconds)
        assert api.resolveDat("example.com")["value"] is None


def test_an_entry_is_purged_thirty_days_after_it_expired(api, world):
    world.page(URL, f"dat://{KEY_A}\nTTL={100 * DAY}")
    expiry(api)
    api.at(1801 + 30 * DAY)
    assert expiry(api) == 1800


def test_the_last_ten_minutes_renew_in_the_background(api, world):
    world.page(URL, f"dat://{KEY_A}\nTTL={DAY}")
    expiry(api)
    api.at(1199)
    assert (expiry(api), len(documents(world))) == (601, 1)
    api.at(1200)
    assert expiry(api) == 600
    eventually(lambda: expiry(api) == 2400)


def test_slow_dns_still_counts_after_the_file_has_failed(api, world):
    api.open(timeoutMs=3000)
    world.resolvers[0].latency = 1.7
    world.dns.add("example.com", "TXT", f"datkey={KEY_A}")
    assert (api.resolveDat("example.com")["status"], documents(world)) == ("found", [URL])


@pytest.mark.parametrize("rest", ["TTL=-1", "# my site", "TTL=3600\nmore"])
def test_a_bad_line_after_the_key_is_a_warning(rest, api, world):
    world.page(URL, f"dat://{KEY_A}\n{rest}")
    result = api.resolveDat("example.com")
    assert (result["value"]["key"], codes(result)) == (KEY_A, {"dat_bad_file"})
