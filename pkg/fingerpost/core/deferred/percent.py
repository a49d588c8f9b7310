"""Percent-encoding and URL references, from the standard library."""

from urllib.parse import parse_qsl, quote, unquote, urljoin

__all__ = ["parse_qsl", "quote", "unquote", "urljoin"]
