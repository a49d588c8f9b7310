"""The Domain Connect calls of the client. They only forward."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from .. import domainconnect as dc
from ..core.names import parse_name
from ..core.result import Result
from ..net.client_base import ClientBase

PROTOCOL = "domain-connect"

Params = Mapping[str, Any] | None
Groups = Sequence[str] | None
Issuers = Sequence[str] | None


class DomainConnectCalls(ClientBase):
    async def resolve_domain_connect(self, name: str, *, refresh: bool = False) -> Result[dc.DomainConnect]:
        """The zone that holds a name, and its DNS provider's settings."""
        return await self._remembered(PROTOCOL, parse_name(name), dc.discovery.resolve, refresh)

    async def identify_dns_host(self, name: str, *, refresh: bool = False) -> Result[dc.Hosting]:
        """Who hosts the name's DNS, and how that host's control panel wants records typed."""
        return await self._remembered("dns-host", parse_name(name), dc.discovery.identify, refresh)

    async def check_template_support(
        self, template: dc.TemplateInput, name: str, *, settings: Params = None
    ) -> Result[dc.Support]:
        """Whether the name's DNS provider has the template, and which version."""
        parsed = dc.parse_template(template)
        return await self._call(PROTOCOL, parse_name(name)).run(dc.sync.check_support, parsed, settings)

    async def plan_connection(
        self,
        template: dc.TemplateInput,
        name: str,
        *,
        params: Params = None,
        groups: Groups = None,
        issuers: Issuers = None,
        supported_by: Sequence[str] | None = None,
        settings: Params = None,
    ) -> Result[dc.Connection]:
        """The DNS host, what would change, whether one click can do it, and the steps for doing it by hand.

        `supported_by` lists the providerIds that have the template, for when they cannot be asked.
        """
        order = dc.template.read_order(template, params, groups)
        call = self._call(PROTOCOL, parse_name(name), refresh=True)
        return await call.run(dc.connection.plan, order, issuers, supported_by, settings)

    async def preview_template(
        self,
        template: dc.TemplateInput,
        name: str,
        *,
        params: Params = None,
        groups: Groups = None,
        issuers: Issuers = None,
    ) -> Result[dc.Preview]:
        """What the template would add, remove and keep at the live domain.

        `issuers` are the CAA names of the service's certificate authorities, such as letsencrypt.org.
        """
        order = dc.template.read_order(template, params, groups)
        return await self._call(PROTOCOL, parse_name(name), refresh=True).run(dc.preview.preview, order, issuers)

    async def build_apply_url(
        self,
        template: dc.TemplateInput,
        name: str,
        *,
        params: Params = None,
        groups: Groups = None,
        redirect_uri: str | None = None,
        state: str | None = None,
        provider_name: str | None = None,
        service_name: str | None = None,
        signer: dc.Signer | None = None,
        key: str | None = None,
        settings: Params = None,
    ) -> Result[dc.ProviderLink]:
        """The URL of the synchronous flow. With a `redirect_uri` and no `state`, a random one is made."""
        order = dc.template.read_order(template, params, groups)
        return await self._call(PROTOCOL, parse_name(name)).run(
            dc.sync.build_link,
            order,
            redirect_uri=redirect_uri,
            state=state,
            provider_name=provider_name,
            service_name=service_name,
            signer=signer,
            key=key,
            settings=settings,
        )

    async def verify_template(
        self,
        template: dc.TemplateInput,
        name: str,
        *,
        params: Params = None,
        groups: Groups = None,
        issuers: Issuers = None,
    ) -> Result[dc.Verification]:
        """Check each of the template's records in DNS once, past the cache, and say why any is missing."""
        order = dc.template.read_order(template, params, groups)
        return await self._call(PROTOCOL, parse_name(name), refresh=True).run(dc.verify.verify, order, issuers)

    async def wait_for_template(
        self,
        template: dc.TemplateInput,
        name: str,
        *,
        params: Params = None,
        groups: Groups = None,
        issuers: Issuers = None,
        wait: float = 300,
        interval: float = 2,
        on_progress: Callable[[Result[dc.Verification]], object] | None = None,
    ) -> Result[dc.Verification]:
        """Verify again and again until all records are there or `wait` is over. Returns the last round."""
        attempt = partial(
            self.verify_template, dc.parse_template(template), name, params=params, groups=groups, issuers=issuers
        )
        return await dc.verify.poll(attempt, wait, interval, on_progress)

    async def sign_apply_query(
        self,
        template: dc.TemplateInput,
        query: str,
        *,
        signer: dc.Signer,
        params: Params = None,
        groups: Groups = None,
        name: str | None = None,
        redirect_uri: str | None = None,
        provider_name: str | None = None,
        service_name: str | None = None,
    ) -> str:
        """For a signing endpoint: the signature in base64, if `build_apply_url` makes this query from these values.

        Any other query raises `signing_refused`. With `name`, it must also be for exactly that name.
        """
        order = dc.template.read_order(template, params, groups)
        return await dc.service.sign_query(
            order,
            query,
            signer=signer,
            name=name,
            redirect_uri=redirect_uri,
            provider_name=provider_name,
            service_name=service_name,
        )

    async def confirm_connection(
        self,
        template: dc.TemplateInput,
        name: str,
        *,
        params: Params = None,
        groups: Groups = None,
        issuers: Issuers = None,
    ) -> Result[dc.Verification]:
        """For a server that is told of a connected domain: `verify_template`, but "found" only if it is verified."""
        order = dc.template.read_order(template, params, groups)
        return await self._call(PROTOCOL, parse_name(name), refresh=True).run(dc.service.confirm, order, issuers)

    async def verify_signed_url(self, template: dc.TemplateInput, url: str) -> Result[dc.SigningKey]:
        """Check an apply URL's signature against the key in DNS, as a DNS provider does."""
        parsed = dc.parse_template(template)
        call = self._call(PROTOCOL, parsed.sync_pub_key_domain or "")
        return await call.run(dc.signatures.verify_url, self._crypto, parsed, url)

    async def check_signing_key(
        self, template: dc.TemplateInput, key: str, *, public_key: str | bytes | None = None
    ) -> Result[dc.SigningKey]:
        """Diagnose the key's record: missing fragments, a wrong name, or another key than `public_key`."""
        parsed = dc.parse_template(template)
        call = self._call(PROTOCOL, parsed.sync_pub_key_domain or "", refresh=True)
        return await call.run(dc.signatures.diagnose, parsed, key, public_key)

    async def build_consent_url(
        self,
        templates: dc.TemplateInput | Sequence[dc.TemplateInput],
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
    ) -> Result[dc.ProviderLink]:
        """The URL at which the owner grants OAuth access. `hosts` defaults to the name's own."""
        return await self._call(PROTOCOL, parse_name(name)).run(
            dc.oauth.consent_link,
            templates,
            client_id=client_id,
            redirect_uri=redirect_uri,
            hosts=hosts,
            params=params,
            state=state,
            provider_name=provider_name,
            service_name=service_name,
            settings=settings,
        )

    async def exchange_code(
        self, code: str, *, api_url: str, client_id: str, redirect_uri: str, client_secret: str | None = None
    ) -> Result[dc.Tokens]:
        """Trade an authorization code for tokens at the API URL that you keep for this provider."""
        call = self._call(PROTOCOL, dc.oauth.api_host(api_url))
        return await call.run(dc.oauth.exchange_code, api_url, client_id, client_secret, code, redirect_uri)

    async def refresh_tokens(
        self, refresh_token: str, *, api_url: str, client_id: str, client_secret: str | None = None
    ) -> Result[dc.Tokens]:
        """Get a new access token. "denied" means that the owner has revoked access."""
        call = self._call(PROTOCOL, dc.oauth.api_host(api_url))
        return await call.run(dc.oauth.refresh, api_url, client_id, client_secret, refresh_token)

    async def apply_with_token(
        self,
        template: dc.TemplateInput,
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
    ) -> dc.ApiReply:
        """Apply a template through the provider's API. `force` overrides conflicts."""
        return await dc.oauth.apply(
            partial(self._call, PROTOCOL),
            template,
            api_url=api_url,
            access_token=access_token,
            domain=domain,
            host=host,
            params=params,
            groups=groups,
            force=force,
            instance_id=instance_id,
            provider_name=provider_name,
            service_name=service_name,
        )

    async def revert_with_token(
        self,
        template: dc.TemplateInput,
        *,
        api_url: str,
        access_token: str,
        domain: str,
        host: str = "",
        instance_id: str | None = None,
    ) -> dc.ApiReply:
        """Remove a template through the provider's API. Providers need not support this."""
        return await dc.oauth.revert(
            partial(self._call, PROTOCOL),
            template,
            api_url=api_url,
            access_token=access_token,
            domain=domain,
            host=host,
            instance_id=instance_id,
        )
