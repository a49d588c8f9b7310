"""What can break a site although every record of the template is right. Preview and verification both look."""

from collections.abc import Sequence

from ...core.errors import FingerpostError, quoted, require_list
from ...core.names import ascii_name, is_within
from ...core.result import Finding, warning
from ...net.rdata import canonical
from ...net.tasks import together
from ..records import ADDRESS_TYPES, ancestors, value_text
from ..template.render import Rendering
from .survey import Survey, contents, own, readable, unused_below
from .verdicts import judge

_SITE_TYPES = ("CNAME", *ADDRESS_TYPES)
_CAA_TAGS = ("issue", "issuewild", "iodef", "issuemail", "issuevmc", "contactemail", "contactphone")
_CRITICAL = 128


def read_issuers(issuers: object) -> list[str]:
    names = []
    for issuer in require_list(issuers or [], "The issuers"):
        try:
            names.append(ascii_name(issuer.strip()))
        except ValueError as problem:
            message = f"The issuer {quoted(issuer)} is not a CAA name, such as letsencrypt.org: {problem}."
            raise FingerpostError("invalid_input", message) from None
    return names


async def look(survey: Survey, rendering: Rendering, issuers: Sequence[str], *, applied: bool) -> list[Finding]:
    """Before the template is `applied`, a name that has no address by now is not its doing."""
    wildcards = _ended_wildcards(survey, rendering, applied)
    found = await together((wildcards, _blocked_certificates(survey, rendering, issuers)))
    return [finding for findings in found for finding in findings]


def _is_for_people(name: str) -> bool:
    return not any(label.startswith("_") for label in name.split("."))


async def _ended_wildcards(survey: Survey, rendering: Rendering, applied: bool) -> list[Finding]:
    """A name that gets a record at or below it exists from then on, so no wildcard answers for it."""
    served = {w.owner for w in rendering.wanted if w.record["type"] in (*_SITE_TYPES, "NS")}
    names = {name for w in rendering.wanted for name in ancestors(w.owner, survey.zone)} - served
    found = await together(
        _ended(survey, name, applied) for name in sorted(names) if _is_for_people(name) and name[0] != "*"
    )
    return [finding for finding in found if finding]


async def _ended(survey: Survey, name: str, applied: bool) -> Finding | None:
    here = await survey.maybe(name, "A")
    if here is None or (contents(here) and not await survey.is_borrowed(name, "A")):
        return None
    if not applied and not contents(here) and not await survey.is_borrowed(name, "AAAA"):
        return None
    sibling = unused_below(name.partition(".")[2])
    answers = await together(survey.maybe(sibling, rtype) for rtype in ("A", "AAAA"))
    lost = sorted({pair for answer in answers if answer for pair in contents(answer)})
    if not lost or (not contents(here) and await _has_own_ipv6(survey, name)):
        return None
    message = (
        f"With a record at or below it, {name} no longer gets its address from a wildcard. "
        "A site at that name stops working."
    )
    listed = ", ".join(f"{rtype} {data}" for rtype, data in lost[:4])
    if lost[0][0] == "CNAME":
        listed += " (where other records stand at that very name, the target's addresses instead)"
    return warning("dc_wildcard_ends", message, f"If a site is there, give {name} the wildcard's records: {listed}")


async def _has_own_ipv6(survey: Survey, name: str) -> bool:
    answer = await survey.maybe(name, "AAAA")
    return bool(answer and own(answer)) and not await survey.is_borrowed(name, "AAAA")


async def _blocked_certificates(survey: Survey, rendering: Rendering, issuers: Sequence[str]) -> list[Finding]:
    """For each name that the template points at the service, as it will be once the template is applied."""
    if not issuers:
        return []
    sites = {w.owner for w in rendering.wanted if w.record["type"] in _SITE_TYPES and _is_for_people(w.owner)}
    found = await together(_blocked(survey, rendering, name, issuers) for name in sorted(sites or {survey.call.name}))
    return [finding for finding in found if finding]


async def _blocked(survey: Survey, rendering: Rendering, site: str, issuers: Sequence[str]) -> Finding | None:
    """The first name with CAA records decides, from the site up to its top-level domain (RFC 8659)."""
    labels = site.removeprefix("*.").split(".")
    names = [".".join(labels[at:]) for at in range(len(labels))]
    climbing = [survey.tasks.start(_caa_at(survey, rendering, name)) for name in names]
    for task in climbing:
        if (found := await task) is None:
            return None  # unknown, as a finding says
        place, records = found
        if records:
            break
    tag = _shuts_out(records, issuers, wildcard=site.startswith("*."))
    if tag is None:
        return None
    message = f"The CAA records at {place} do not let {' or '.join(issuers)} issue a certificate for {site}."
    if not is_within(place, survey.zone) and not is_within(survey.zone, place):
        return warning("dc_caa_blocks", message, f"Only those who run {place} can change them. Ask the service.")
    if tag not in _CAA_TAGS:
        return warning("dc_caa_blocks", message, f"At {place}, delete the critical CAA record {quoted(tag)}.")
    return warning("dc_caa_blocks", message, f'At {place}, add a CAA record with the value 0 {tag} "{issuers[0]}"')


async def _caa_at(survey: Survey, rendering: Rendering, name: str) -> tuple[str, list[str]] | None:
    """The name whose CAA records count for this one, and their data."""
    alias = next((w for w in rendering.wanted if (w.owner, w.record["type"]) == (name, "CNAME")), None)
    target = alias and value_text(alias.record, survey.zone)[:-1]
    if alias and target:
        survey.ask(target, "CAA")
        verdict = await survey.optional(name, survey.tasks.start(judge(survey, alias, rendering.wanted)))
        if verdict and verdict.stand_ins:
            target = None  # it is flattened, so an authority sees no CNAME to follow
    here = [w.record for w in rendering.wanted if w.owner == (target or name)]
    answer = await survey.maybe(target or name, "CAA")
    if answer is None:
        return None
    # Any other record at the name takes the place of its present CNAME.
    live = own(answer) if any(record["type"] != "CNAME" for record in here) else readable(answer)
    added = [canonical("CAA", record["data"]) for record in here if record["type"] == "CAA"]
    return answer.records[0].name if live else name, [*live, *added]


def _shuts_out(records: Sequence[str], issuers: Sequence[str], *, wildcard: bool) -> str | None:
    """The tag that keeps all of the issuers out; None if one may issue."""
    parsed = [(int(flags), tag.lower(), value) for flags, tag, value in (data.split(" ", 2) for data in records)]
    if unknown := [tag for flags, tag, _ in parsed if flags & _CRITICAL and tag not in _CAA_TAGS]:
        return unknown[0]
    deciding = "issuewild" if wildcard and any(tag == "issuewild" for _, tag, _ in parsed) else "issue"
    allowed = {value.strip('"').partition(";")[0].strip().lower() for _, tag, value in parsed if tag == deciding}
    return deciding if allowed and allowed.isdisjoint(issuers) else None
