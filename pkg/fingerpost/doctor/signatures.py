"""What a chain of trust tells a domain's owner before anything has broken."""

from collections.abc import Iterator

from ..core.result import Finding, Link, Proof, warning

_HOUR = 3600


def _is_expiring(link: Link, now: float) -> bool:
    """Signers renew with a good part of the period left. Those that sign each answer give it only a day or two."""
    if link.valid_from is None or link.valid_until is None or link.state != "secure":
        return False
    return link.valid_until - now < max(12 * _HOUR, min(72 * _HOUR, (link.valid_until - link.valid_from) / 3))


def on_proof(proof: Proof | None, now: float) -> Iterator[Finding]:
    links = [link for link in (proof.chain if proof else ()) if "." in link.zone.rstrip(".")]
    soonest = {
        link.zone: link for link in sorted(links, key=lambda link: -(link.valid_until or 0)) if _is_expiring(link, now)
    }
    for link in soonest.values():
        hours = ((link.valid_until or now) - now) / _HOUR
        message = f"The signature on the {link.type} records at {link.name} expires in {hours:.0f} hours."
        yield warning("dnssec_expiring", message, f"Check that {link.zone} is still being signed automatically.")
    for link in links:
        for tag in link.unmatched:
            message = f"The DS record of {link.zone} with the key tag {tag} matches none of the zone's keys."
            yield warning(
                "dnssec_ds_unmatched", message, "Unless a change of keys is under way, delete it at the registrar."
            )
