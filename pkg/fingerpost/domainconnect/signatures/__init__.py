"""Signed apply URLs, and the service's key in DNS."""

from .checking import SigningKey, diagnose, verify_url

__all__ = ["SigningKey", "diagnose", "verify_url"]
