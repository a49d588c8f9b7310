"""Where the service runs, from SRV and HTTPS records."""

from dataclasses import dataclass
from typing import Any

from ..core.crypto import to_base64
from ..core.result import Data
from ..net.rdata import parse_rdata
from ..net.reply import Answer


@dataclass(frozen=True)
class SrvService(Data):
    priority: int
    weight: int
    port: int
    target: str


@dataclass(frozen=True)
class HttpsService(Data):
    """An HTTPS record (RFC 9460). A `target` of "." is the record's own name."""

    priority: int
    target: str
    alpn: tuple[str, ...]
    port: int | None
    ipv4hint: tuple[str, ...]
    ipv6hint: tuple[str, ...]
    ech: str | None


@dataclass(frozen=True)
class Services(Data):
    srv: tuple[SrvService, ...]
    https: tuple[HttpsService, ...]


def read_services(srv: Answer, https: Answer) -> Services:
    """Both kinds in order of preference. An SRV target of "." means no service, and is left out."""
    servers = [SrvService(r.priority, r.weight, r.port, _target(r)) for r in _parsed(srv)]
    servers.sort(key=lambda server: (server.priority, -server.weight, server.target))
    bindings = sorted(map(_binding, _parsed(https)), key=lambda binding: (binding.priority, binding.target))
    return Services(tuple(server for server in servers if server.target != "."), tuple(bindings))


def _parsed(answer: Answer) -> list[Any]:
    unreadable = set(answer.unreadable)
    return [parse_rdata(r.type, r.data) for r in answer.records if r.data not in unreadable]


def _target(rdata: Any) -> str:
    name: str = rdata.target.to_text().lower()
    return name.removesuffix(".") or "."


def _binding(rdata: Any) -> HttpsService:
    from dns.rdtypes.svcbbase import ParamKey

    def param(key: ParamKey, attribute: str) -> Any:
        return getattr(rdata.params.get(key), attribute, None)

    ech = param(ParamKey.ECH, "ech")
    return HttpsService(
        rdata.priority,
        _target(rdata),
        tuple(name.decode(errors="replace") for name in param(ParamKey.ALPN, "ids") or ()),
        param(ParamKey.PORT, "port"),
        tuple(param(ParamKey.IPV4HINT, "addresses") or ()),
        tuple(param(ParamKey.IPV6HINT, "addresses") or ()),
        to_base64(ech) if ech else None,
    )
