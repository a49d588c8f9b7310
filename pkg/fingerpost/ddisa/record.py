"""The `_ddisa` TXT record: reading it, choosing among several, and writing one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from ..core.errors import FingerpostError, quoted, require_text
from ..core.names import parse_name
from ..core.result import Data, Finding, Refusal, error, info, invalid, softened, warning
from ..core.text import whole_number
from ..core.txt import BuiltRecord, build_txt, txt_line
from ..core.urls import why_unsafe

Mode = Literal["open", "allowlist-admin", "allowlist-user", "deny"]

MODES: dict[str, Mode] = {mode: mode for mode in get_args(Mode)}
DEFAULT_PRIORITY = 10
VERSION = "ddisa1"
_FIELDS = ("v", "idp", "mode", "priority", "policy_endpoint")
_STRICTEST_FIRST = ("deny", "allowlist-admin", "allowlist-user", "open")
_HIGHEST_PRIORITY = 2**32
# The first revision needs the semicolon and the later one the space.
_HEAD = f"v={VERSION} ; "


@dataclass(frozen=True)
class Fallback(Data):
    idp: str
    mode: Mode | None
    priority: int


@dataclass(frozen=True)
class Ddisa(Data):
    """A domain's identity provider, with those to try after it."""

    idp: str
    mode: Mode | None
    priority: int
    policy_endpoint: str | None
    fallbacks: tuple[Fallback, ...]


class Entry(NamedTuple):
    """One record, read as far as it can be. It is usable if it has no `faults`."""

    text: str
    version: str
    idp: str
    mode: Mode | None
    priority: int
    policy_endpoint: str | None
    faults: list[Finding]
    notes: list[Finding]

    def mended(self, domain: str) -> str:
        """The nearest record that is usable, with the strictest mode that this one names."""
        words = self.text.lower().replace(";", " ").split()
        mode = next((mode for mode in _STRICTEST_FIRST if f"mode={mode}" in words or mode == self.mode), None)
        secure = "https://" + self.idp.partition(" ")[0].rpartition("://")[2]
        idp = f"https://id.{domain}" if why_unsafe(secure) else secure
        return _text(idp, mode or "allowlist-user", self.priority, self.policy_endpoint)


def parse(text: str, domain: str) -> Entry | None:
    """Read one TXT text. None if it is not a DDISA record of any version."""
    pairs, spaced = _pairs(text)
    fields = dict(pairs)
    version = fields.get("v", "").lower()
    if not version.startswith("ddisa"):
        return None

    idp, mode = fields.get("idp", ""), MODES.get(fields.get("mode", "").lower())
    priority = whole_number(fields.get("priority", DEFAULT_PRIORITY), _HIGHEST_PRIORITY)
    endpoint = fields.get("policy_endpoint") or fields.get("policy") or None
    idp_problem = why_unsafe(idp) if idp else "it is missing"
    endpoint_problem = endpoint and why_unsafe(endpoint)
    rank = DEFAULT_PRIORITY if priority is None else priority
    entry = Entry(text, version, idp, mode, rank, None if endpoint_problem else endpoint, [], [])

    def fix() -> str:
        return txt_line(f"_ddisa.{domain}", entry.mended(domain))

    if idp_problem:
        entry.faults.append(error("ddisa_bad_idp", f"The idp {quoted(idp)} is unusable: {idp_problem}.", fix()))
    if "mode" in fields and mode is None:
        message = f"The mode {quoted(fields['mode'])} is not one of {', '.join(MODES)}."
        entry.faults.append(error("ddisa_bad_mode", message, fix()))
    elif mode is None and spaced:
        message = "The record has no mode, so the identity provider decides which apps to admit."
        entry.notes.append(warning("ddisa_no_mode", message, fix()))
    elif mode is None:
        entry.faults.append(error("ddisa_no_mode", "The record has no mode, which is required.", fix()))
    if priority is None:
        message = f"The priority {quoted(fields['priority'])} is not a whole number."
        entry.faults.append(error("ddisa_bad_priority", message, fix()))
    for key in sorted({key for key, value in pairs if key in _FIELDS and fields[key] != value}):
        entry.faults.append(error("ddisa_repeated_field", f"The record has two values for {key}.", fix()))
    if endpoint_problem:
        message = f"The policy endpoint {quoted(endpoint)} is left out: {endpoint_problem}."
        entry.notes.append(warning("ddisa_bad_policy_endpoint", message, fix()))
    if pairs[0][0] != "v":
        message = "The version is not the first field, so other software may not see the record."
        entry.notes.append(warning("ddisa_version_not_first", message, fix()))
    return entry


def _pairs(text: str) -> tuple[list[tuple[str, str]], bool]:
    """The fields, and whether a space follows the version, as in the later revision."""
    parts = text.lstrip().split(";")
    version, space, rest = parts[0].replace("\t", " ").partition(" ")
    spaced = bool(space) and version.lower().startswith("v=ddisa")
    if spaced:
        parts[:1] = version, rest
    split = (part.partition("=") for part in parts if part.strip())
    return [(key.strip().lower(), value.strip()) for key, _, value in split], spaced


def later_revision_reads(text: str) -> bool:
    """Whether deployed software sees the record and its mode. It takes both only in lower case."""
    mode = dict(_pairs(text)[0]).get("mode", "")
    return text.strip().startswith(f"v={VERSION} ") and (mode in MODES or mode.lower() not in MODES)


def portable(text: str, domain: str) -> str | None:
    """The same record in the form that both revisions read. None if it is not one of our version."""
    entry = parse(text, domain)
    if entry is None or entry.version != VERSION:
        return None
    if entry.faults or entry.mode is None:
        return entry.mended(domain)
    fields = dict(_pairs(text)[0]) | {"mode": entry.mode}
    return _HEAD + "; ".join(f"{key}={value}" for key, value in fields.items() if key != "v")


def choose(texts: Iterable[str], domain: str, findings: list[Finding]) -> Ddisa:
    """Steps 3 to 7 of the resolution algorithm: select by priority, and only then validate."""
    parsed = [entry for text in texts if (entry := parse(text, domain))]
    entries = [entry for entry in parsed if entry.version == VERSION]
    for other in parsed:
        if other.version != VERSION:
            message = f"A record has the version {quoted(other.version)}; only {VERSION} is known."
            # Step 3 takes what begins with v=ddisa1, and step 5 then aborts on v=ddisa10.
            if other.version.startswith(VERSION) and not entries:
                raise invalid("ddisa_unknown_version", message)
            findings.append(warning("ddisa_unknown_version", message))
    if not entries:
        raise Refusal("absent", info("no_record", f"_ddisa.{domain} has no DDISA record."))

    # DNS gives records in any order, so a tie is settled by what they say.
    entries.sort(key=lambda e: (e.priority, e.mode != "deny", bool(e.faults), e.idp, e.mode or ""))
    winner, *others = entries
    findings += winner.notes
    if others and others[0].priority == winner.priority:
        message = f"Several records have priority {winner.priority}; other software may choose another."
        findings.append(warning("ddisa_priority_tie", message, "Give each record its own priority."))
    if winner.mode == "deny":
        findings += map(softened, winner.faults)
        raise Refusal("denied", info("ddisa_denied", f"{domain} has opted out of sign-in (mode=deny)."))
    if winner.faults:
        raise Refusal("invalid", *winner.faults)

    fallbacks = []
    for entry in others:
        if entry.mode == "deny":
            break
        findings += (softened(fault, "A fallback is left out. ") for fault in entry.faults)
        if not entry.faults:
            fallbacks.append(Fallback(entry.idp, entry.mode, entry.priority))
    return Ddisa(winner.idp, winner.mode, winner.priority, winner.policy_endpoint, tuple(fallbacks))


def build_ddisa_record(
    domain: str,
    *,
    idp: str,
    mode: Mode,
    priority: int = DEFAULT_PRIORITY,
    policy_endpoint: str | None = None,
    spaced: bool = False,
    ttl: int = 3600,
) -> BuiltRecord:
    """The record for a domain, in a form that both revisions read. `spaced` writes the later one's own."""
    _check_url(idp, "idp")
    if policy_endpoint is not None:
        _check_url(policy_endpoint, "policy endpoint")
    if require_text(mode, "The mode") not in MODES:
        raise FingerpostError("invalid_input", f"The mode {quoted(mode)} is not one of {', '.join(MODES)}.")
    rank = whole_number(priority, _HIGHEST_PRIORITY)
    if rank is None:
        raise FingerpostError("invalid_input", f"The priority {quoted(priority)} is not a whole number.")
    text = _text(idp, mode, rank, policy_endpoint)
    return build_txt("_ddisa", parse_name(domain), text.replace("; ", "", 1) if spaced else text, ttl)


def _check_url(url: str, what: str) -> None:
    if cause := why_unsafe(url) or (";" in url and "a semicolon would end the field; write it as %3B"):
        raise FingerpostError("invalid_input", f"The {what} {quoted(url)} is unusable: {cause}.")


def _text(idp: str, mode: str, priority: int, policy_endpoint: str | None) -> str:
    text = f"{_HEAD}idp={idp}; mode={mode}"
    if priority != DEFAULT_PRIORITY:
        text += f"; priority={priority}"
    return text + (f"; policy_endpoint={policy_endpoint}" if policy_endpoint else "")
