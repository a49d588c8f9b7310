"""Domain Connect. The functions here are pure; those that ask the network are on the client."""

from typing import TYPE_CHECKING

from ..core.lazy import door

if TYPE_CHECKING:
    from ..core.txt import BuiltRecord as BuiltRecord
    from . import (
        connection as connection,
        discovery as discovery,
        oauth as oauth,
        preview as preview,
        service as service,
        signatures as signatures,
        sync as sync,
        template as template,
        verify as verify,
    )
    from .connection import Connection as Connection
    from .discovery import DnsHost as DnsHost, DomainConnect as DomainConnect, Hosting as Hosting
    from .discovery.panel import Entry as Entry
    from .discovery.settings import Settings as Settings
    from .oauth import ApiReply as ApiReply, Conflict as Conflict, Outcome as Outcome, Tokens as Tokens
    from .preview import Change as Change, Preview as Preview, Purpose as Purpose
    from .preview.steps import Step as Step
    from .records import ZoneRecord as ZoneRecord
    from .signatures import SigningKey as SigningKey
    from .signatures.publickey import public_key_records as public_key_records
    from .sync import (
        ProviderLink as ProviderLink,
        ProviderReturn as ProviderReturn,
        Signer as Signer,
        Support as Support,
        read_return_url as read_return_url,
    )
    from .template import (
        Template as Template,
        TemplateInput as TemplateInput,
        TemplateRecord as TemplateRecord,
        parse_template as parse_template,
    )
    from .template.lint import lint_template as lint_template
    from .verify import Check as Check, State as State, Verification as Verification
    from .zone.apply import apply_template as apply_template
    from .zone.edit import Plan as Plan
    from .zone.files import (
        ZoneFile as ZoneFile,
        inspect_zone_file as inspect_zone_file,
        read_zone_file as read_zone_file,
        write_zone_file as write_zone_file,
    )
    from .zone.normal import ZoneInput as ZoneInput
    from .zone.revert import revert_template as revert_template
else:
    __getattr__, __dir__, __all__ = door(
        __name__,
        {
            "..core.txt": "BuiltRecord",
            ".connection": "Connection",
            ".discovery": "DnsHost DomainConnect Hosting",
            ".discovery.panel": "Entry",
            ".discovery.settings": "Settings",
            ".oauth": "ApiReply Conflict Outcome Tokens",
            ".preview": "Change Preview Purpose",
            ".preview.steps": "Step",
            ".records": "ZoneRecord",
            ".service": "",
            ".signatures": "SigningKey",
            ".signatures.publickey": "public_key_records",
            ".sync": "ProviderLink ProviderReturn Signer Support read_return_url",
            ".template": "Template TemplateInput TemplateRecord parse_template",
            ".template.lint": "lint_template",
            ".verify": "Check State Verification",
            ".zone.apply": "apply_template",
            ".zone.edit": "Plan",
            ".zone.normal": "ZoneInput",
            ".zone.revert": "revert_template",
            ".zone.files": "ZoneFile inspect_zone_file read_zone_file write_zone_file",
        },
    )
