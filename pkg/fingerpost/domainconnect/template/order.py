"""A template with the values and groups that a caller chose, before the zone is known."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...core.errors import FingerpostError, quoted
from ...core.names import is_within
from ...core.result import warning
from .consistency import check_consistent
from .reading import Template, TemplateInput, parse_template, read_groups, variables_of
from .render import Rendering, render
from .variables import read_params


class Order(NamedTuple):
    template: Template
    params: Mapping[str, Any] | None
    groups: Sequence[str] | None

    def at(self, zone: str, host: str) -> Rendering:
        rendering = render(self.template, zone, host, self.params, self.groups)
        check_consistent(rendering)
        if doubles_www(rendering):
            message = f"The template adds www by itself, so at {host}.{zone} it sets up www.{host}.{zone}."
            rendering.findings.append(warning("dc_doubled_www", message, f"{host}.{zone}".removeprefix("www.")))
        return rendering


def doubles_www(rendering: Rendering) -> bool:
    """Whether a site's address was given for a template that expects the bare domain."""
    doubled = f"www.{rendering.host}.{rendering.zone}"
    return doubled.startswith("www.www.") and any(is_within(each.owner, doubled) for each in rendering.wanted)


def read_order(template: TemplateInput, params: Mapping[str, Any] | None, groups: Sequence[str] | None) -> Order:
    """Unknown groups and missing values are refused now, before any request."""
    parsed, chosen = parse_template(template), read_groups(groups)
    if unknown := [group for group in chosen if group not in parsed.groups]:
        raise FingerpostError("invalid_data", f"The template has no group {quoted(unknown[0])}.")
    read_params(params, variables_of(parsed.select(chosen)))
    return Order(parsed, params, groups)
