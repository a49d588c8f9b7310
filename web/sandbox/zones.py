"""The sandbox's DNS data is that of `fingerpost.testing`."""

from fingerpost.testing.zones import NEGATIVE_TTL as NEGATIVE_TTL, Resolution as Resolution, Row as Row, Zones as Zones
