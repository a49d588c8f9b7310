"""Customers' zones written as a few lines, and what the shared cases expect of results."""

from sandbox.zones import Zones

from .helpers import template

SERVICE = """
edge.service.example A 203.0.113.10
spf.service.example TXT v=spf1 ip4:203.0.113.0/24 -all
"""


def publish(zones, text):
    """Lines of `name type data`. Names are relative to example.com, unless they end in `.example`."""
    for line in filter(None, map(str.strip, text.replace(" | ", "\n").splitlines())):
        name, rtype, data = line.split(" ", 2)
        full = "example.com" if name == "@" else name if name.endswith(".example") else f"{name}.example.com"
        zones.add(full, rtype, data)


def customer(zones, text):
    for apex in ("example.com", "service.example", "other.example"):
        zones.zone(apex)
    publish(zones, SERVICE + text)
    return zones


def second_provider(world, text):
    world.resolvers[1].resolve = customer(Zones(), text).resolve


def of(wanted):
    """A template of one record, or of a list of them."""
    return template(*wanted) if isinstance(wanted, list) else template(wanted)


def complaints(result):
    return {finding["code"] for finding in result["findings"] if finding["severity"] != "info"}


def contains(actual, expected):
    if isinstance(expected, dict):
        return isinstance(actual, dict) and all(k in actual and contains(actual[k], v) for k, v in expected.items())
    if isinstance(expected, list):
        return len(actual) == len(expected) and all(map(contains, actual, expected))
    return actual == expected
