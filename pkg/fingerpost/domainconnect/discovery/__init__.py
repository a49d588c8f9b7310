"""A name's zone, the zone's settings, and who hosts it."""

from .hosting import DnsHost, Hosting, identify
from .provider import DomainConnect, resolve

__all__ = ["DnsHost", "DomainConnect", "Hosting", "identify", "resolve"]
