"""What can be said about a record without asking anything more."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..core.result import Finding, info, warning
from ..core.txt import txt_line
from ..dat.record import MINIMUM_TTL
from ..net.reply import Answer

_ADVISED_TTL = 3600
_SPP_OCTETS = 512


class Convention(NamedTuple):
    """How to know a protocol's TXT record, and where it belongs."""

    label: str  # left of the domain; empty for the domain itself
    marks: tuple[str, ...]  # text that only its records have
    mistaken_labels: tuple[str, ...]
    document: str | None  # the path that a browser must be able to read

    def name(self, domain: str) -> str:
        return f"{self.label}.{domain}" if self.label else domain

    def own(self, texts: Iterable[str]) -> list[str]:
        return [text for text in texts if not self.marks or any(mark in text.lower() for mark in self.marks)]


CONVENTIONS = {
    "ddisa": Convention("_ddisa", ("v=ddisa",), ("", "ddisa", "_ddisa.www"), None),
    "dat": Convention("", ("datkey=",), ("_dat", "_datkey", "www"), "/.well-known/dat"),
    "spp": Convention("_spp", ("pk=ed25519", "did=did:"), ("", "spp", "_spp.www"), "/.well-known/spp.json"),
    "domain-connect": Convention("_domainconnect", (), (), None),
}


def on_ttl_and_size(protocol: str, name: str, answer: Answer) -> Iterator[Finding]:
    for text in CONVENTIONS[protocol].own(answer.texts):
        fix = txt_line(name, text, _ADVISED_TTL)
        if protocol in ("spp", "ddisa") and answer.ttl > _ADVISED_TTL:
            message = f"The TTL is at least {answer.ttl} s, so a change takes that long; {_ADVISED_TTL} s is advised."
            yield (warning if protocol == "spp" else info)("ttl_too_long", message, fix)
        if protocol == "dat" and answer.ttl < MINIMUM_TTL:
            message = (
                f"The resolver gives a TTL of {answer.ttl} s. It counts down, but if the zone's is this low too, "
                f"it is under the minimum of {MINIMUM_TTL} s."
            )
            yield info("ttl_too_short", message, fix)
        if protocol == "spp" and len(text.encode()) > _SPP_OCTETS:
            message = (
                f"The record has {len(text.encode())} octets; at most {_SPP_OCTETS} are advised. "
                "Use fewer, wider scopes. This one claims every path:"
            )
            identity = [part for part in text.replace(";", " ").split() if part.startswith(("did=", "pk=", "policy="))]
            yield warning("record_too_large", message, txt_line(name, "; ".join([*identity, "scopes=/*"])))


def no_dnssec(domain: str) -> Finding:
    return info(
        "no_dnssec",
        "The answer is not protected by DNSSEC. Turn it on in the DNS provider's panel, or send its support this:",
        f"Please sign the zone of {domain} with DNSSEC and have its DS record published",
    )
