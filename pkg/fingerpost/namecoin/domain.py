"""Domain objects: reading one, merging two, and what nullifies what."""

import json
from collections.abc import Iterable
from typing import Any

from ..core import limits
from ..core.errors import quoted
from ..core.names import ascii_name, ends_in_number
from ..core.result import Finding, Json, warning
from .attributes import LISTS, SCALARS, Reader, label, number, tls_rule

_MOST_FINDINGS = 50


class Cleaner:
    """Reads the value of one Namecoin name. Shorthands are written out and bad parts left out."""

    def __init__(self, name: str, findings: list[Finding]) -> None:
        self._name, self._findings = name, findings

    def domain(self, value: Any, depth: int = 0) -> Json:
        if isinstance(value, str):
            return {"ip": [LISTS["ip"](value)]}
        if not isinstance(value, dict):
            raise ValueError("it is neither an object nor an IPv4 address")
        domain: Json = {}
        for key, given in value.items():
            if given is None:
                continue
            if key in SCALARS:
                read = self._each(key, [given], SCALARS[key])
                domain |= {key: read[0]} if read else {}
            elif key in LISTS:
                read = union(self._each(key, given if isinstance(given, list) else [given], LISTS[key]))
                domain |= {key: read} if read else {}
            elif key in ("map", "tls") and not isinstance(given, dict):
                self._warn("nmc_bad_attribute", f"{key} is left out: it must be an object.")
            else:
                domain[key] = self._map(given, depth) if key == "map" else self._tls(given) if key == "tls" else given
        for server in domain.get("ns", ()):
            if ends_in_number(server):
                self._warn("nmc_ns_is_address", f"The name server {server} is an address; DNS needs a name.")
        return domain

    def _warn(self, code: str, message: str) -> None:
        if len(self._findings) < _MOST_FINDINGS:
            self._findings.append(warning(code, f"In {quoted(self._name)}: {message}"))

    def _each(self, key: str, items: Iterable[Any], reader: Reader) -> list[Any]:
        good = []
        for item in items:
            try:
                good.append(reader(item))
            except ValueError as problem:
                self._warn("nmc_bad_attribute", f"{key} {quoted(item)} is left out: {quoted(str(problem))[1:-1]}.")
        return good

    def _map(self, entries: Json, depth: int) -> Json:
        def entry(key: str) -> Json:
            labels = [part for part in key.split(".") if part]
            if key and len(labels) != key.count(".") + 1:
                self._warn("nmc_empty_label", f"The map key {quoted(key)} has an empty label, which is dropped.")
            if depth + len(labels) > limits.JSON_DEPTH:
                raise ValueError(f"it is nested deeper than the limit of {limits.JSON_DEPTH}")
            labels = [part if part == "*" else ascii_name(part) for part in labels] or [""]
            nested = self.domain(entries[key], depth + len(labels))
            for part in labels:
                nested = {"map": {part: nested}}
            return nested

        return dict(merge(self._each("map key", entries, entry)).get("map", {}))

    def _tls(self, protocols: Json) -> Json:
        def ports(protocol: str) -> Json:
            given = protocols[protocol]
            if not isinstance(given, dict):
                raise ValueError("it must be an object of ports")

            def rules(port: str) -> Json:
                if not isinstance(given[port], list):
                    raise ValueError("it must be a list of rules")
                return {str(number(port)): union(self._each("tls rule", given[port], tls_rule))}

            return {label(protocol): merge(self._each("tls port", given, rules))}

        return merge(self._each("tls protocol", protocols, ports))


def union(items: Iterable[Any]) -> list[Any]:
    return list({json.dumps(item, sort_keys=True): item for item in items}.values())


def merge(objects: Iterable[Json]) -> Json:
    """The merging procedure: of scalars the first stays, arrays are united, and maps merge in turn."""
    values: dict[str, list[Any]] = {}
    for each in objects:
        for key, value in each.items():
            values.setdefault(key, []).append(value)
    merged: Json = {}
    for key, (first, *rest) in values.items():
        alike = [first, *(value for value in rest if type(value) is type(first))]
        if rest and isinstance(first, dict):
            merged[key] = merge(alike)
        elif rest and isinstance(first, list):
            merged[key] = union(item for value in alike for item in value)
        else:
            merged[key] = first
    return merged


def nullified(domain: Json) -> Json:
    """Step 5. `ds` survives `ns`, because a DS record means nothing anywhere else.

    `map` survives `alias` here, because step 4 looks into it before anything is nullified.
    """
    if "ns" in domain:
        return {key: domain[key] for key in ("ns", "ds") if key in domain}
    if "alias" in domain:
        return {key: domain[key] for key in ("alias", "map") if key in domain}
    return {key: value for key, value in domain.items() if key != "map" or (value and "translate" not in domain)}
