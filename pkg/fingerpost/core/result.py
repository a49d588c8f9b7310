"""What a call returns, and its JSON form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import Any, Generic, Literal, TypeVar, cast

Status = Literal["found", "absent", "invalid", "denied", "unreachable"]
Severity = Literal["info", "warning", "error"]
ProofState = Literal["secure", "insecure", "bogus", "indeterminate"]
Json = dict[str, Any]

V = TypeVar("V", covariant=True)


class Data:
    """Base of the frozen dataclasses that cross into JavaScript."""

    def to_json(self) -> Json:
        """A fresh dict with camelCase keys: what JavaScript gets."""
        return {key: to_json(getattr(self, name)) for name, key in _keys(cast(Any, type(self)))}


def camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


@cache
def _keys(kind: Any) -> tuple[tuple[str, str], ...]:
    return tuple((name, camel_case(name)) for name in kind.__dataclass_fields__)


def to_json(value: Any) -> Any:
    """A deep copy made of JSON types. Keys of mappings are data and stay as they are."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Data):
        return value.to_json()
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    return [to_json(item) for item in value]


@dataclass(frozen=True)
class Finding(Data):
    """One thing worth knowing: a stable code, the cause, and what the owner should change."""

    code: str
    severity: Severity
    message: str
    fix: str | None = None


def info(code: str, message: str, fix: str | None = None) -> Finding:
    return Finding(code, "info", message, fix)


def warning(code: str, message: str, fix: str | None = None) -> Finding:
    return Finding(code, "warning", message, fix)


def error(code: str, message: str, fix: str | None = None) -> Finding:
    return Finding(code, "error", message, fix)


def softened(finding: Finding, prefix: str = "") -> Finding:
    """The finding as a warning, for a fault that the result survives."""
    return warning(finding.code, prefix + finding.message, finding.fix)


@dataclass(frozen=True)
class TraceEntry(Data):
    """One request. Times are milliseconds from the start of the call."""

    kind: Literal["dns", "https", "probe"]
    method: str
    url: str
    outcome: str
    status: int | None
    start_ms: float
    duration_ms: float


@dataclass(frozen=True)
class Record(Data):
    """A DNS record. `name` is in lower case and has no final dot."""

    name: str
    type: str
    ttl: int
    data: str


@dataclass(frozen=True)
class Link(Data):
    """One record set in a chain of trust, and the signature on it by `zone`. The root is ".".

    Times are Unix seconds. `unmatched` has the key tags of the zone's DS records that match none of its keys.
    """

    zone: str
    name: str
    type: str
    state: ProofState
    key_tag: int | None = None
    algorithm: int | None = None
    valid_from: float | None = None
    valid_until: float | None = None
    unmatched: tuple[int, ...] = ()


@dataclass(frozen=True)
class Proof(Data):
    """What DNSSEC shows of an answer, checked here. `chain` runs from the anchor down; `reason` is null if secure."""

    state: ProofState
    reason: str | None
    chain: tuple[Link, ...]

    @property
    def valid_until(self) -> float:
        """When the first of the signatures that hold expires."""
        return min((link.valid_until or inf for link in self.chain if link.state == "secure"), default=inf)


@dataclass(frozen=True)
class Result(Data, Generic[V]):
    """The answer to one question. `value` is set when `status` is "found", and only then."""

    protocol: str
    name: str
    status: Status
    value: V | None = None
    findings: tuple[Finding, ...] = ()
    records: tuple[str, ...] = ()
    dnssec: bool = False
    expires_at: float | None = None
    cached: bool = False
    trace: tuple[TraceEntry, ...] = ()
    proof: Proof | None = None


class Refusal(Exception):
    """Ends a resolution without a value. The client turns it into a result; callers never see it."""

    def __init__(self, status: Status, *findings: Finding, proof: Proof | None = None) -> None:
        super().__init__(status)
        self.proof = proof
        self.status = status
        self.findings = findings

    @property
    def codes(self) -> set[str]:
        return {finding.code for finding in self.findings}


def invalid(code: str, message: str, fix: str | None = None) -> Refusal:
    return Refusal("invalid", error(code, message, fix))


def unreachable(code: str, message: str, fix: str | None = None) -> Refusal:
    return Refusal("unreachable", error(code, message, fix))


def unique(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(dict.fromkeys(findings))
