import json

import pytest

from fingerpost.core.urls import why_unsafe
from fingerpost.domainconnect.discovery import tables
from tests.support.browsers import ROOT
from tests.support.helpers import codes, set_resolvers


def identify(api, world, servers, record=None):
    for server in servers.split():
        world.dns.add("example.com", "NS", server + ".")
    if record:
        world.dns.add("_domainconnect.example.com", "TXT", record)
    return api.identifyDnsHost("shop.example.com")


def test_the_whole_value(api, world):
    assert identify(api, world, "ns2.name.com NS1.name.com")["value"] == {
        "domain": "example.com",
        "host": "shop",
        "nameServers": ["ns1.name.com", "ns2.name.com"],
        "provider": {
            "name": "Name.com",
            "controlPanel": "https://www.name.com/account/domain/details/example.com#dns",
            "apexHost": "",
            "hostForm": "relative",
            "apexAlias": "ANAME",
            "parking": False,
            "unconfirmed": [],
        },
    }


@pytest.mark.parametrize(
    ("servers", "record", "name", "expected"),
    [
        ("ns-9.awsdns-01.com ns-1999.awsdns-63.co.uk", None, "Amazon Route 53", set()),
        ("ns1.myname.com", None, None, set()),
        ("ns1.name.com.evil.example", None, None, set()),
        ("ns-1.awsdns-x.com", None, None, set()),
        ("ns1.dns-parking.com", None, "Hostinger", set()),
        ("ns1.namebrightdns.com", None, "NameBright", set()),
        ("nsg1.namebrightdns.com", None, "HugeDomains", {"dc_parked"}),
        ("dns1.p05.nsone.net", None, None, {"dc_host_ambiguous"}),
        ("dns1.p05.nsone.net ns01.squarespacedns.com", None, "Squarespace", set()),
        ("ns-cloud-c2.googledomains.com", None, None, {"dc_host_ambiguous"}),
        ("ns-cloud-c2.googledomains.com", "domains.squarespace.com", "Squarespace", set()),
        ("ns07.domaincontrol.com", None, "GoDaddy", set()),
        ("ns07.domaincontrol.com", "domainconnect.hosteurope.de", "Host Europe", set()),
        ("ns07.domaincontrol.com a.ns.cloudflare.com", None, None, {"dc_mixed_name_servers"}),
    ],
)
def test_by_whole_labels_and_never_by_a_guess(servers, record, name, expected, api, world):
    result = identify(api, world, servers, record)
    provider = result["value"]["provider"]
    assert (provider and provider["name"], codes(result)) == (name, expected)


def test_a_failure_is_not_an_unknown_host(api, world):
    set_resolvers(world, "servfail")
    assert api.identifyDnsHost("example.com")["status"] == "unreachable"


def test_every_control_panel_is_a_safe_link():
    panels = [facts["controlPanel"] for facts in tables.hosts().values() if "controlPanel" in facts]
    assert len(panels) > 40 and not any(why_unsafe(url.replace("{domain}", "example.com")) for url in panels)


def test_the_collected_name_servers_lead_to_their_hosts():
    collected = ROOT.parent / "shared/providers/dns-hosts.json"
    if not collected.exists():
        pytest.skip("../shared/providers is absent")
    for host in json.loads(collected.read_text()):
        assert all(host["name"] in tables.hosts_using(server) for server in host["nameServers"]), host["name"]
