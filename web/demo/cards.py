"""A protocol's result in plain words."""

from collections.abc import Callable
from typing import Any

from fingerpost import Result
from fingerpost.dat.resolve import Dat
from fingerpost.ddisa.record import Ddisa
from fingerpost.domainconnect import DomainConnect, Hosting
from fingerpost.namecoin.resolve import Namecoin
from fingerpost.spp.resolve import Spp

from . import chain, widgets
from .dom import Node, h, link
from .widgets import badge, facts

# Each protocol's title, and what it publishes.
PROTOCOLS = {
    "ddisa": ("DDISA", "identity provider"),
    "dat": ("Dat", "Dat key"),
    "spp": ("SPP", "publisher identity"),
    "spp-registry": ("SPP registry", "registry identity"),
    "domain-connect": ("Domain Connect", "Domain Connect provider"),
    "dns-host": ("DNS host", "DNS zone"),
    "namecoin": ("Namecoin", "Namecoin value"),
}
_MODES = {
    "open": "Any app",
    "allowlist-admin": "Apps that an administrator has allowed",
    "allowlist-user": "Apps that the user allows",
    None: "Not stated",
}
_TRUST = {
    "dnssec+https": "Highest: DNSSEC and HTTPS agree",
    "https": "Good: HTTPS confirms the record",
    "txt-only": "Low: only the TXT record vouches for it",
}
_VERDICTS = {
    "absent": "{name} publishes no {thing}.",
    "invalid": "{name} publishes a record that must not be used.",
    "denied": "{name} has opted out of signing in to other apps.",
    "unreachable": "The {thing} of {name} is unknown. That does not mean that there is none.",
}


def _verdict(*words: object) -> Node:
    return h("p.verdict", words)


def _ddisa(value: Ddisa) -> list[Node]:
    fallbacks = [h("div", link(each.idp), f" (priority {each.priority})") for each in value.fallbacks]
    policy = value.policy_endpoint and link(value.policy_endpoint)
    return [
        _verdict("Users sign in at ", link(value.idp), "."),
        facts([("Who may ask", _MODES[value.mode]), ("Fallbacks", fallbacks), ("Policy", policy)]),
    ]


def _dat(value: Dat) -> list[Node]:
    source = {"key": "is a key already", "dns": "has a key in DNS", "well-known": "has a key in its well-known file"}
    return [
        _verdict("This is the last key known for the name." if value.stale else f"The name {source[value.source]}."),
        facts([("URL", h("code", link(value.url)))]),
    ]


def _spp(value: Spp) -> list[Node]:
    servers = ", ".join(f"{server.target}:{server.port}" for server in value.services.srv)
    return [
        _verdict("It signs what it publishes with an Ed25519 key."),
        facts(
            [
                ("Trust", _TRUST[value.trust]),
                ("Identity", [h("code", value.did), " (matches the key)" if value.did_verified else " (not checked)"]),
                ("Scopes", h("code", "  ".join(value.scopes))),
                ("Policy", value.policy),
                ("Servers", servers),
            ]
        ),
    ]


def _domain_connect(value: DomainConnect) -> list[Node]:
    settings = value.settings
    flows = [name for name, url in (("One click", settings["urlSyncUX"]), ("OAuth", settings["urlAsyncUX"])) if url]
    panel = settings["urlControlPanel"]
    return [
        _verdict(f"{settings['providerDisplayName'] or settings['providerName']} can set up services for it."),
        facts(
            [
                ("Zone", value.domain),
                ("Host", value.host),
                ("Flows", ", ".join(flows)),
                ("Control panel", panel and link(panel)),
            ]
        ),
    ]


def _hosting(value: Hosting) -> list[Node]:
    provider = value.provider
    panel = provider and provider.control_panel
    apex = provider and provider.apex_host is not None and (provider.apex_host or "Leave the host empty")
    return [
        _verdict(
            f"Its records are edited at {provider.name}." if provider else "Its DNS host is not one that we know."
        ),
        facts(
            [
                ("Name servers", ", ".join(value.name_servers)),
                ("Control panel", panel and link(panel)),
                ("Host for the domain itself", apex),
            ]
        ),
    ]


def _namecoin(value: Namecoin) -> list[Node]:
    count = len(value.records)
    return [_verdict(f"The name has {count} record{'s' * (count != 1)}."), widgets.record_table(value.records)]


_FOUND: dict[str, Callable[[Any], list[Node]]] = {
    "ddisa": _ddisa,
    "dat": _dat,
    "spp": _spp,
    "spp-registry": _spp,
    "domain-connect": _domain_connect,
    "dns-host": _hosting,
    "namecoin": _namecoin,
}


def waiting_card(protocol: str) -> Node:
    return h(
        "article.card.waiting", widgets.heading(PROTOCOLS[protocol][0]), h("p.muted", "Asking…"), data_protocol=protocol
    )


def card(result: Result[Any], *, sample: bool) -> Node:
    title, thing = PROTOCOLS[result.protocol]
    if result.value:
        body = _FOUND[result.protocol](result.value)
    else:
        body = [_verdict(_VERDICTS[result.status].format(name=result.name, thing=thing))]
    trust = result.records and badge("DNSSEC" if result.dnssec else "Unsigned")
    if result.proof:
        trust = badge(chain.WORDS[result.proof.state])
    return h(
        "article.card",
        widgets.heading(title, trust, badge(widgets.STATUS_WORDS[result.status], result.status), sample=sample),
        body,
        widgets.findings(finding for finding in result.findings if finding.code != "no_record"),
        h(
            "div",
            result.records and widgets.fold("Raw records", [widgets.copyable(text) for text in result.records]),
            chain.drawn(result.proof),
            widgets.waterfall(result.trace),
            widgets.json_fold("JSON", result.to_json()),
        ),
        data_protocol=result.protocol,
        data_status=result.status,
    )
