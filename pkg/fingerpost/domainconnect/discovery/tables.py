"""Public facts about DNS providers, from the JSON files beside this one.

hosts.json, by name:
    servers: the endings of its name servers, in whole labels. `#` stands for digits.
    reseller: it uses another's name servers, and only its `_domainconnect` record tells it apart.
    aliasType: the type to choose in its panel for an apex alias, where that is not `apexAlias` itself.
    The other keys are those of `DnsHost`. One that is left out is unknown.

directory.json, a list:
    prefixes: its `_domainconnect` texts. host: its name in hosts.json. byCountry: its URLs differ by country.
"""

import json
import re
from collections.abc import Iterable
from functools import cache
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from typing import Any

from ...core.result import Json
from ...core.text import package_file


@cache
def _table(file: str, key: str) -> Any:
    return json.loads(package_file(__package__, file))[key]


def hosts() -> dict[str, Json]:
    table: dict[str, Json] = _table("hosts.json", "hosts")
    return table


@cache
def _by_ending() -> dict[str, set[str]]:
    index: dict[str, set[str]] = {}
    for name, facts in hosts().items():
        for ending in facts["servers"]:
            index.setdefault(ending, set()).add(name)
    return index


def hosts_using(server: str) -> set[str]:
    """The hosts with the longest ending that the name server has."""
    index, labels = _by_ending(), server.split(".")
    endings = (".".join(labels[at:]) for at in range(len(labels)))
    forms = (form for ending in endings for form in (ending, re.sub(r"[0-9]+", "#", ending)))
    return next((index[form] for form in forms if form in index), set())


def known_provider(prefix: str) -> Json | None:
    """The directory's entry for exactly this `_domainconnect` text."""
    host, slash, path = prefix.strip().removeprefix("https://").rstrip("/").partition("/")
    entries = _table("directory.json", "providers")
    return next((entry for entry in entries if host.lower() + slash + path in entry["prefixes"]), None)


@cache
def _proxy_networks() -> list[IPv4Network | IPv6Network]:
    return [ip_network(network) for network in _table("cloudflare.json", "networks")]


def are_cloudflares(addresses: Iterable[str]) -> bool:
    return all(any(ip_address(address) in network for network in _proxy_networks()) for address in addresses)
