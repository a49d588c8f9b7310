"""The Domain Connect calls of the client. Each loads its part of the protocol when first used."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

from ..core.errors import (
    FingerpostError,
    quoted,
    require_callback,
    require_list,
    require_mapping,
    require_seconds,
    require_text,
)
from ..core.names import parse_name
from ..core.result import Refusal, Result
from ..net.call import Call
from ..net.client_base import ClientBase

if TYPE_CHECKING:
    from .discovery.provider import DomainConnect
    from .oauth import ApiReply, Tokens
    from .preview import Preview
    from .signatures.checking import SigningKey
    from .sync import ProviderLink, Signer, Support
    from .template.reading import Template, TemplateInput
    from .template.render import Rendering
    from .verify.checks import Verification

PROTOCOL = "domain-connect"

T = TypeVar("T")

Params = Mapping[str, Any] | None
Groups = Sequence[str] | None


class DomainConnectCalls(ClientBase):
    async def resolve_domain_connect(self, name: str, *, refresh: bool = False) -> Result[DomainConnect]:
        """The zone that holds a name, and its DNS provider's settings."""
        from .discovery.provider import resolve

        return await self._remembered(PROTOCOL, parse_name(name), resolve, refresh)

    async def check_template_support(
        self, template: TemplateInput, name: str, *, settings: Params = None
    ) -> Result[Support]:
        """Whether the name's DNS provider has the template, and which version."""
        from .sync import check_support

        parsed = _parse(template)

        async def check(call: Call) -> Support:
            return await check_support(call, (await self._provider(call, settings)).settings, parsed)

        return await self._call(PROTOCOL, parse_name(name)).run(check)

    async def preview_template(
        self, template: TemplateInput, name: str, *, params: Params = None, groups: Groups = None
    ) -> Result[Preview]:
        """What the template would add, remove and keep at the live domain."""
        from .preview import preview

        return await self._against_live_zone(preview, template, name, params, groups)

    async def build_apply_url(
        self,
        template: TemplateInput,
        name: str,
        *,
        params: Params = None,
        groups: Groups = None,
        redirect_uri: str | None = None,
        state: str | None = None,
        provider_name: str | None = None,
        service_name: str | None = None,
        signer: Signer | None = None,
        key: str | None = None,
        settings: Params = None,
    ) -> Result[ProviderLink]:
        """The URL of the synchronous flow. With a `redirect_uri` and no `state`, a random one is made."""
        from . import sync

        parsed = _parse(template, params, groups, complete=True)
        sync.check_request(parsed, redirect_uri, signer, key)
        state = sync.new_state(state) if redirect_uri or state else None

        async def build(call: Call) -> ProviderLink:
            found = await self._provider(call, settings)
            rendering = _render(parsed, found.domain, found.host, params, groups)
            pairs = sync.apply_pairs(rendering, provider_name, service_name)
            pairs += [("redirect_uri", redirect_uri), ("state", state)]
            url = await sync.apply_url(sync.flow_prefix(found.settings, "urlSyncUX"), parsed, pairs, signer, key)
            return _link(url, state, found)

        return await self._call(PROTOCOL, parse_name(name)).run(build)

    async def verify_template(
        self, template: TemplateInput, name: str, *, params: Params = None, groups: Groups = None
    ) -> Result[Verification]:
        """Check each of the template's records in DNS once, past the cache."""
        from .verify.checks import verify

        return await self._against_live_zone(verify, template, name, params, groups, applied=True)

    async def wait_for_template(
        self,
        template: TemplateInput,
        name: str,
        *,
        params: Params = None,
        groups: Groups = None,
        wait: float = 300,
        interval: float = 2,
        on_progress: Callable[[Result[Verification]], object] | None = None,
    ) -> Result[Verification]:
        """Verify again and again until all records are there or `wait` is over. Returns the last round."""
        from .verify.waiting import poll

        parsed = _parse(template)
        return await poll(
            lambda: self.verify_template(parsed, name, params=params, groups=groups),
            require_seconds(wait, "The wait"),
            require_seconds(interval, "The interval"),
            require_callback(on_progress, "The progress listener"),
        )

    async def verify_signed_url(self, template: TemplateInput, url: str) -> Result[SigningKey]:
        """Check an apply URL's signature against the key in DNS, as a DNS provider does."""
        from .signatures.checking import verify_url

        parsed = _parse(template)
        call = self._call(PROTOCOL, parsed.sync_pub_key_domain or "")
        return await call.run(lambda call: verify_url(call, self._crypto, parsed, url))

    async def check_signing_key(
        self, template: TemplateInput, key: str, *, public_key: str | bytes | None = None
    ) -> Result[SigningKey]:
        """Diagnose the key's record: missing fragments, a wrong name, or another key than `public_key`."""
        from .signatures.checking import diagnose

        parsed = _parse(template)
        call = self._call(PROTOCOL, parsed.sync_pub_key_domain or "", refresh=True)
        return await call.run(lambda call: diagnose(call, parsed, key, public_key))

    async def build_consent_url(
        self,
        templates: TemplateInput | Sequence[TemplateInput],
        name: str,
        *,
        client_id: str,
        redirect_uri: str,
        hosts: Sequence[str] | None = None,
        params: Params = None,
        state: str | None = None,
        provider_name: str | None = None,
        service_name: str | None = None,
        settings: Params = None,
    ) -> Result[ProviderLink]:
        """The URL at which the owner grants OAuth access. `hosts` defaults to the name's own."""
        from ..core.urls import callers_url
        from . import oauth, sync
        from .records import read_place

        listed: Sequence[Any] = templates if isinstance(templates, list | tuple) else [templates]
        parsed = [_parse(template) for template in listed]
        if len({template.provider_id for template in parsed}) != 1:
            raise FingerpostError("invalid_input", "Consent is asked for one or more templates of one providerId.")
        callers_url(redirect_uri, "The redirect URI", any_http=True)
        values = dict(require_mapping(params or {}, "The params"))
        state = sync.new_state(state)

        async def build(call: Call) -> ProviderLink:
            found = await self._provider(call, settings)
            wanted = [found.host] if hosts is None else require_list(hosts, "The hosts")
            pairs: sync.Pairs = [
                ("domain", found.domain),
                ("host", ",".join(read_place(found.domain, host)[1] for host in wanted) or None),
                ("client_id", require_text(client_id, "The client id")),
                ("redirect_uri", redirect_uri),
                ("state", state),
                ("providerName", provider_name and require_text(provider_name, "The provider name")),
                ("serviceName", service_name and require_text(service_name, "The service name")),
            ]
            prefix = sync.flow_prefix(found.settings, "urlAsyncUX")
            return _link(oauth.consent_url(prefix, parsed, values, pairs), state, found)

        return await self._call(PROTOCOL, parse_name(name)).run(build)

    async def exchange_code(
        self, code: str, *, api_url: str, client_id: str, redirect_uri: str, client_secret: str | None = None
    ) -> Result[Tokens]:
        """Trade an authorization code for tokens at the API URL that you keep for this provider."""
        grant = {"grant_type": "authorization_code", "code": require_text(code, "The code")}
        return await self._tokens(api_url, client_id, client_secret, grant | {"redirect_uri": redirect_uri})

    async def refresh_tokens(
        self, refresh_token: str, *, api_url: str, client_id: str, client_secret: str | None = None
    ) -> Result[Tokens]:
        """Get a new access token. "denied" means that the owner has revoked access."""
        grant = {"grant_type": "refresh_token", "refresh_token": require_text(refresh_token, "The token")}
        return await self._tokens(api_url, client_id, client_secret, grant)

    async def apply_with_token(
        self,
        template: TemplateInput,
        *,
        api_url: str,
        access_token: str,
        domain: str,
        host: str = "",
        params: Params = None,
        groups: Groups = None,
        force: bool = False,
        instance_id: str | None = None,
        provider_name: str | None = None,
        service_name: str | None = None,
    ) -> ApiReply:
        """Apply a template through the provider's API. `force` overrides conflicts."""
        from . import oauth, sync

        rendering = _render(_parse(template), domain, host, params, groups)
        sync.check_names_free(rendering.values, oauth.APPLY_RESERVED)
        pairs = sync.apply_pairs(rendering, provider_name, service_name)
        pairs += [("force", "1" if force in (True, "1") else None), _instance(instance_id)]
        url = sync.service_path(oauth.pinned(api_url), rendering.template) + "/apply"
        return await oauth.change(self._call(PROTOCOL, rendering.zone), url, pairs, access_token)

    async def revert_with_token(
        self,
        template: TemplateInput,
        *,
        api_url: str,
        access_token: str,
        domain: str,
        host: str = "",
        instance_id: str | None = None,
    ) -> ApiReply:
        """Remove a template through the provider's API. Providers need not support this."""
        from . import oauth, sync
        from .records import read_place

        zone, host = read_place(domain, host)
        pairs = [("domain", zone), ("host", host or None), _instance(instance_id)]
        url = sync.service_path(oauth.pinned(api_url), _parse(template)) + "/revert"
        return await oauth.change(self._call(PROTOCOL, zone), url, pairs, access_token)

    async def _tokens(self, api_url: str, client_id: str, secret: str | None, grant: dict[str, str]) -> Result[Tokens]:
        from ..core.urls import split_url
        from . import oauth

        url = oauth.pinned(api_url)
        fields = {**grant, "client_id": require_text(client_id, "The client id"), "client_secret": secret}
        call = self._call(PROTOCOL, split_url(url).host)
        return await call.run(lambda call: oauth.request_tokens(call, url, fields))

    async def _against_live_zone(
        self,
        work: Callable[[Call, Rendering], Awaitable[T]],
        template: TemplateInput,
        name: str,
        params: Params,
        groups: Groups,
        applied: bool = False,
    ) -> Result[T]:
        from .discovery.apex import find_zone, host_of

        parsed = _parse(template, params, groups, complete=True)

        async def run(call: Call) -> T:
            zone, _ = await find_zone(call)
            if applied and zone == call.name and parsed.host_required and parsed.delegates:
                # The template has made the name a zone of its own; it was applied in the one above.
                with suppress(Refusal):
                    zone, _ = await find_zone(call.part(zone.partition(".")[2]))
            return await work(call, _render(parsed, zone, host_of(call.name, zone), params, groups))

        return await self._call(PROTOCOL, parse_name(name), refresh=True).run(run)

    async def _provider(self, call: Call, settings: Params) -> DomainConnect:
        """Discover the provider, or only the zone when the caller has fetched the settings."""
        from .discovery.apex import find_zone, host_of
        from .discovery.provider import DomainConnect, resolve
        from .discovery.settings import read_settings

        if settings is None:
            return await self._step(call, PROTOCOL, resolve)
        document = require_mapping(settings, "The settings")
        zone, _ = await find_zone(call)
        return DomainConnect(zone, host_of(call.name, zone), read_settings(document, zone, call.findings))


def _parse(template: TemplateInput, params: Params = None, groups: Groups = None, complete: bool = False) -> Template:
    """With `complete`, unknown groups and missing values are refused now, before any request."""
    from .template.reading import parse_template, read_groups, variables_of
    from .template.variables import read_params

    parsed = parse_template(template)
    if complete:
        if unknown := [group for group in read_groups(groups) if group not in parsed.groups]:
            raise FingerpostError("invalid_data", f"The template has no group {quoted(unknown[0])}.")
        read_params(params, variables_of(parsed.select(read_groups(groups))))
    return parsed


def _render(template: Template, zone: str, host: str, params: Params, groups: Groups) -> Rendering:
    from .template.consistency import check_consistent
    from .template.render import render

    rendering = render(template, zone, host, params, groups)
    check_consistent(rendering)
    return rendering


def _link(url: str, state: str | None, found: DomainConnect) -> ProviderLink:
    from .sync import ProviderLink

    return ProviderLink(url, state, found.settings["width"], found.settings["height"], found.domain, found.host)


def _instance(instance_id: str | None) -> tuple[str, str | None]:
    return "instanceId", None if instance_id is None else require_text(instance_id, "The instance id")
