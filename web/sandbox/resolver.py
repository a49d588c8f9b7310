"""The sandbox's DoH endpoint is that of `fingerpost.testing`."""

from fingerpost.testing.resolver import SPELLINGS as SPELLINGS, Resolver as Resolver, spell as spell
