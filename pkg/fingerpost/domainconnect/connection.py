"""All that a "connect your domain" screen needs, in one call."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from ..core.errors import FingerpostError, quoted, require_list, require_mapping
from ..core.names import ascii_name
from ..core.result import Data, Finding, Refusal, info, softened
from ..net.call import Call
from ..net.tasks import Tasks
from .discovery.apex import find_zone, host_of
from .discovery.hosting import DnsHost
from .discovery.provider import resolve_in
from .discovery.settings import Settings, read_settings
from .preview.changes import Preview, look_ahead
from .preview.steps import Step, steps_for
from .sync import ask_support, flow_prefix
from .template.order import Order, doubles_www
from .template.reading import Template
from .template.render import Rendering
from .verify.hazards import read_issuers
from .verify.survey import Survey

Method = Literal["automatic", "manual"]

# The part of the remaining time that the DNS provider gets. If it is slow, the manual steps are still worth having.
_PROVIDER_SHARE = 0.7


@dataclass(frozen=True)
class Connection(Data):
    """How to connect a domain. Pass `name` to the calls that follow; it may lack a `www` that was typed.

    `reason` is the code of the finding that says why the method is manual. `steps` are there for either method,
    since the automatic one may be cancelled. `settings` saves `build_apply_url` from asking for them again.
    `display_domain` is `domain` as its owner writes it, which differs for an international name.
    """

    name: str
    domain: str
    host: str
    provider: DnsHost | None
    method: Method
    reason: str | None
    preview: Preview
    steps: tuple[Step, ...]
    settings: Settings | None
    display_domain: str


async def plan(
    call: Call,
    order: Order,
    issuers: Sequence[str] | None,
    supported_by: Sequence[str] | None,
    settings: Mapping[str, Any] | None,
) -> Connection:
    authorities, known = read_issuers(issuers), require_list(supported_by or [], "The supporting providers")
    given = None if settings is None else require_mapping(settings, "The settings")
    zone = await find_zone(call)
    rendering = _without_doubled_www(call, order, order.at(zone, host_of(call.name, zone)))
    async with Tasks() as tasks:
        survey = Survey.begin(call, zone, tasks)
        offer = _Offer(call.part(share=_PROVIDER_SHARE), zone, order.template, known)
        asking = tasks.start(offer.obstacle(given))
        preview, draft = await look_ahead(survey, rendering, authorities)
        steps, obstacle, provider = await steps_for(survey, draft), await asking, (await survey.hosting).provider
    call.findings += offer.call.findings
    if offer.settings and "dc_provider_moved" not in {finding.code for finding in call.findings}:
        provider = _with_settings(provider, offer.settings)
    name = f"{rendering.host}.{zone}".lstrip(".")
    method: Method = "manual" if obstacle else "automatic"
    shown = ".".join(map(_as_written, zone.split(".")))
    return Connection(name, zone, rendering.host, provider, method, obstacle, preview, steps, offer.settings, shown)


def _as_written(label: str) -> str:
    """A label stays as it is unless typing its decoded form leads back to it."""
    try:
        written = label[4:].encode().decode("punycode") if label.startswith("xn--") else label
        return written if written == label or (written.isprintable() and ascii_name(written) == label) else label
    except ValueError:
        return label


def _without_doubled_www(call: Call, order: Order, rendering: Rendering) -> Rendering:
    """People paste their site's address. A template that sets up www by itself is meant for the name without it."""
    if not doubles_www(rendering):
        return rendering
    try:
        shorter = order.at(rendering.zone, rendering.host.partition(".")[2])
    except FingerpostError:
        return rendering  # it needs the sub-domain, and its warning stands
    message = f"The template sets up www by itself, so it is applied to {call.name.removeprefix('www.')}."
    call.findings.append(info("dc_www_dropped", message))
    return shorter


def _with_settings(provider: DnsHost | None, settings: Settings) -> DnsHost:
    """What a provider says of itself fills the gaps of the table."""
    provider = provider or DnsHost(settings["providerDisplayName"] or settings["providerName"])
    return replace(provider, control_panel=provider.control_panel or settings["urlControlPanel"])


class _Offer:
    """Whether the DNS provider can apply the template in one click."""

    def __init__(self, call: Call, zone: str, template: Template, supported_by: Sequence[str]) -> None:
        self.call, self._zone, self._template = call, zone, template
        self._supported_by = {provider_id.lower() for provider_id in supported_by}
        self.settings: Settings | None = None

    async def obstacle(self, given: Mapping[str, Any] | None) -> str | None:
        """The code of the finding that says why it cannot."""
        try:
            await self._check(given)
        except Refusal as refusal:
            # By hand is the usual way, so only a fault is a warning.
            self.call.findings += (each if each.severity == "info" else softened(each) for each in refusal.findings)
            return refusal.findings[0].code
        return None

    async def _check(self, given: Mapping[str, Any] | None) -> None:
        call = self.call
        if given is None:
            self.settings = settings = (await resolve_in(call, self._zone)).settings
        else:
            self.settings = settings = read_settings(given, self._zone, call.findings)
        if moved := [finding for finding in call.findings if finding.code == "dc_provider_moved"]:
            raise Refusal("absent", *moved)
        if self._template.sync_block:
            raise Refusal("absent", info("dc_sync_blocked", "The template sets syncBlock, so no link can apply it."))
        flow_prefix(settings, "urlSyncUX")
        try:
            await ask_support(call, self._template, settings)
        except Refusal as refusal:
            if refusal.status != "unreachable":
                raise
            self._assume(settings, refusal.findings[0])

    def _assume(self, settings: Settings, cause: Finding) -> None:
        unknown = f"{quoted(settings['providerName'])} could not be asked whether it has the template"
        if settings["providerId"].lower() not in self._supported_by - {""}:
            fix = f"If it has, list {quoted(settings['providerId'])} in supported_by (supportedBy)."
            raise Refusal("unreachable", info("dc_support_unknown", f"{unknown}. {cause.message}", fix))
        self.call.findings.append(info("dc_support_assumed", f"{unknown}, but is listed as having it."))
