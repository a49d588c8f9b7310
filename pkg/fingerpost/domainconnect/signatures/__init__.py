"""Signed apply URLs, and the service's key in DNS."""

from .checking import SigningKey

__all__ = ["SigningKey"]
