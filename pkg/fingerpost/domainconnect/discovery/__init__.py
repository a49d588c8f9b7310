"""A name's zone, the zone's settings, and who hosts it."""

from .provider import DomainConnect, resolve

__all__ = ["DomainConnect", "resolve"]
