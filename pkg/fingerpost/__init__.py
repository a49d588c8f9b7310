"""What a domain publishes about itself: DDISA, Dat, SPP, Domain Connect and Namecoin, over DoH."""

from typing import TYPE_CHECKING

from . import _moved
from .client import Client
from .core.errors import FingerpostError
from .core.lazy import exports
from .core.result import Finding, Record, Result, TraceEntry
from .net.transport import Request, Response

if TYPE_CHECKING:
    from .dat.record import build_dat_record
    from .ddisa.record import build_ddisa_record
    from .platform.native_crypto import private_key_signer
    from .spp.build import build_spp_record
    from .spp.scopes import in_spp_scope

__all__ = [
    "Client",
    "Finding",
    "FingerpostError",
    "Record",
    "Request",
    "Response",
    "Result",
    "TraceEntry",
    "build_dat_record",
    "build_ddisa_record",
    "build_spp_record",
    "in_spp_scope",
    "private_key_signer",
]

_moved.install()

if not TYPE_CHECKING:
    __getattr__ = exports(
        __name__,
        {
            ".dat.record": ("build_dat_record",),
            ".ddisa.record": ("build_ddisa_record",),
            ".platform.native_crypto": ("private_key_signer",),
            ".spp.build": ("build_spp_record",),
            ".spp.scopes": ("in_spp_scope",),
        },
    )
