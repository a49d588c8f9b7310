"""The extra questions that explain a missing record. A record that is there costs none of them."""

from collections.abc import Sequence
from functools import partial

from ...core.names import is_within
from ...core.txt import unquoted
from ...net.tasks import Tasks, together
from ..discovery.hosting import is_proxied
from ..mail import spf
from ..records import ADDRESS_TYPES, REDIRECTS, value_text
from ..template.render import Rendering, Wanted
from .causes import Clues
from .survey import Survey, alias_in, contents, own, unused_below
from .verdicts import Verdict, asked_type, fits, has_target, is_spf, tag_kind

# The types that owners choose by mistake for each. For any other it is TXT, which takes any value.
_MISTAKEN_TYPES = {"CNAME": ("A", "AAAA", "TXT", "MX", "NS"), "SPFM": ("SPF",), "TXT": ()}


async def gather(survey: Survey, rendering: Rendering, wanted: Wanted, verdict: Verdict) -> Clues:
    name, zone, rtype = wanted.owner, survey.zone, asked_type(wanted)
    value = value_text(wanted.record, zone)
    places = _places(rendering, wanted)
    async with Tasks() as tasks:
        found = [tasks.start(_really_at(survey, place, rtype)) for place in places]
        mistaken = tasks.start(_in_other_types(survey, wanted, value))
        proxied = tasks.start(is_behind_proxy(survey, wanted))
        borrowed = await survey.is_borrowed(name, rtype)
        seen = () if borrowed else verdict.answer.texts if verdict.fault else own(verdict.answer)
        alias = None if borrowed else alias_in(verdict.answer)
        misfiled = [("CNAME", alias)] if alias and _says(alias, value) else []
        elsewhere = {place: await task for place, task in zip(places, found, strict=True)}
        rivals = _rivals(rendering, wanted, seen)
        strays = {
            place: [data for data in listed if has_target(wanted, data, zone)] for place, listed in elsewhere.items()
        }
        if not rivals:
            strays[f"{name}.{zone}"] = await _under_doubled_name(survey, rendering, wanted)
        return Clues(
            name,
            "TXT" if is_spf(wanted) else wanted.record["type"],
            partial(fits, wanted, zone=zone),
            seen,
            elsewhere,
            zone,
            value,
            rivals,
            misfiled + await mistaken,
            alias,
            await proxied,
            verdict.fault,
            verdict.answer.ttl,
            strays,
        )


async def is_behind_proxy(survey: Survey, wanted: Wanted) -> bool:
    if wanted.record["type"] not in ("CNAME", *ADDRESS_TYPES):
        return False
    answers = await together(survey.maybe(wanted.owner, rtype) for rtype in ("A", "AAAA"))
    addresses = [address for answer in answers if answer for address in own(answer)]
    return is_proxied(await survey.hosting, addresses) and not await survey.is_borrowed(wanted.owner, "A")


def _places(rendering: Rendering, wanted: Wanted) -> list[str]:
    """Where else the owner may have put it. Not where the template itself wants the same."""
    name, zone = wanted.owner, rendering.zone
    if wanted.record["type"] in (*REDIRECTS, "APEXCNAME"):
        return []
    applied = f"{rendering.host}.{zone}" if rendering.host else zone
    likely = [zone, applied, name.removeprefix("_"), name.replace("._", ".", 1)]
    if is_within(name, applied):
        host = name.removesuffix(applied)
        likely += [host + zone, f"{host}{rendering.host or 'www'}.{applied}", *[f"www.{zone}"] * (not host)]
    taken = {w.owner for w in rendering.wanted if asked_type(w) == asked_type(wanted) and _is_like(w, wanted)}
    return [place for place in dict.fromkeys([f"{name}.{zone}", *likely]) if place not in taken]


def _is_like(one: Wanted, other: Wanted) -> bool:
    return one.record["data"] == other.record["data"] or (is_spf(one) and is_spf(other))


async def _really_at(survey: Survey, name: str, rtype: str) -> tuple[str, ...]:
    answer = await survey.maybe(name, rtype)
    return own(answer) if answer and own(answer) and not await survey.is_borrowed(name, rtype) else ()


async def _under_doubled_name(survey: Survey, rendering: Rendering, wanted: Wanted) -> list[str]:
    """Nobody means to have that name, so whatever is like the record there was meant for the right one."""
    place, rtype = f"{wanted.owner}.{survey.zone}", wanted.record["type"]
    if rtype in REDIRECTS:
        return []
    # An alias shows as addresses if it is flattened or proxied.
    types = ("CNAME", "A") if rtype in ("CNAME", "APEXCNAME") else (asked_type(wanted),)
    for each, listed in zip(types, await together(_really_at(survey, place, each) for each in types), strict=True):
        # A wildcard whose addresses vary is not known for one, so any wildcard is reason to doubt.
        sibling = await survey.maybe(unused_below(place.partition(".")[2]), each) if listed else None
        if sibling and not contents(sibling):
            return _rivals(rendering, wanted, listed) if each == "TXT" else list(listed)
    return []


def _says(data: str, value: str) -> bool:
    """Whether the data of another type is this value, as far as that type can hold it."""
    return unquoted(data).lower().rstrip(".").split()[-1:] == unquoted(value).lower().rstrip(".").split()[-1:]


async def _in_other_types(survey: Survey, wanted: Wanted, value: str) -> list[tuple[str, str]]:
    """The value under another type, and for a CNAME also whatever else stands at its name."""
    rtype = "SPFM" if is_spf(wanted) else wanted.record["type"]
    types = _MISTAKEN_TYPES.get(rtype, ("TXT",))
    found = await together(_really_at(survey, wanted.owner, each) for each in types)
    pairs = [(each, data) for each, listed in zip(types, found, strict=True) for data in listed]
    same = [pair for pair in pairs if _says(pair[1], value) or pair[0] == "SPF"]
    return list(dict.fromkeys(same + pairs)) if rtype == "CNAME" else same


def _rivals(rendering: Rendering, wanted: Wanted, seen: Sequence[str]) -> list[str]:
    """What is there in place of the record. Texts for other purposes can stay beside it."""
    others = [w for w in rendering.wanted if w.owner == wanted.owner and asked_type(w) == asked_type(wanted)]
    if is_spf(wanted):
        return [text for text in seen if spf.is_spf(unquoted(text))]
    unwanted = [data for data in seen if not any(fits(each, data, rendering.zone) for each in others)]
    if wanted.record["type"] in ("MX", "SRV"):
        # A record with only other numbers belongs to the check of its own target.
        ours = [data for data in unwanted if has_target(wanted, data, rendering.zone)]
        return ours or [data for data in unwanted if not any(has_target(w, data, rendering.zone) for w in others)]
    if wanted.record["type"] == "CAA":
        return []
    if wanted.record["type"] != "TXT" or tag_kind(wanted) or wanted.source.txt_conflict_matching_mode == "All":
        return unwanted
    value = wanted.record["data"]
    prefix = wanted.source.txt_conflict_matching_prefix or "".join(value.partition("=")[:2])
    alike = [text for text in unwanted if unquoted(text).lower().startswith(prefix.lower()) or value.startswith(text)]
    # A name with an underscore exists for one purpose.
    return alike or (unwanted if wanted.owner.startswith("_") else [])
