"""What a domain publishes about itself: DDISA, Dat, SPP, Domain Connect and Namecoin, over DoH."""

from typing import TYPE_CHECKING

from . import _moved
from .core.lazy import door

_moved.install()

if TYPE_CHECKING:
    from . import dat as dat, ddisa as ddisa, domainconnect as domainconnect, namecoin as namecoin, spp as spp
    from .client import Client as Client
    from .core.errors import FingerpostError as FingerpostError
    from .core.result import (
        Finding as Finding,
        Link as Link,
        Proof as Proof,
        ProofState as ProofState,
        Record as Record,
        Result as Result,
        Severity as Severity,
        Status as Status,
        TraceEntry as TraceEntry,
    )
    from .core.txt import BuiltRecord as BuiltRecord, WellKnownFile as WellKnownFile
    from .dat import build_dat_record as build_dat_record
    from .ddisa import build_ddisa_record as build_ddisa_record
    from .dnssec import Validation as Validation
    from .doctor import Inspection as Inspection
    from .net.cache import Store as Store
    from .net.lookup import Lookup as Lookup
    from .net.transport import Fetch as Fetch, Request as Request, Response as Response
    from .platform.native_crypto import private_key_signer as private_key_signer
    from .spp import build_spp_record as build_spp_record, in_spp_scope as in_spp_scope
else:
    __getattr__, __dir__, __all__ = door(
        __name__,
        {
            ".client": "Client",
            ".core.errors": "FingerpostError",
            ".core.result": "Finding Link Proof ProofState Record Result Severity Status TraceEntry",
            ".core.txt": "BuiltRecord WellKnownFile",
            ".dat": "build_dat_record",
            ".ddisa": "build_ddisa_record",
            ".dnssec": "Validation",
            ".doctor": "Inspection",
            ".domainconnect": "",
            ".namecoin": "",
            ".net.cache": "Store",
            ".net.lookup": "Lookup",
            ".net.transport": "Fetch Request Response",
            ".platform.native_crypto": "private_key_signer",
            ".spp": "build_spp_record in_spp_scope",
        },
    )
