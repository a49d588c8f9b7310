"""Steps 1 to 3 of the lookup sequence: the empty map key, `delegate` and `import`."""

from collections.abc import Sequence

from ..core import limits
from ..core.errors import FingerpostError, printable, quoted
from ..core.result import Json, Refusal, info, invalid, softened, warning
from ..core.text import load_json
from ..net.call import Call
from ..net.tasks import together
from .domain import Cleaner, merge, nullified
from .source import Source

Chain = tuple[str, ...]


class Expander:
    """Expands the objects of one resolution. Each name is fetched once."""

    def __init__(self, call: Call, source: Source) -> None:
        self._call, self._source = call, source
        self._values: dict[str, Json | Refusal] = {}
        self._root = ""

    async def root(self, name: str) -> Json:
        self._root = name
        await self._fetch([(name,)])
        value = self._values[name]
        if isinstance(value, Refusal):
            raise value
        return await self.expand(value, name)

    async def expand(self, domain: Json, name: str | None = None) -> Json:
        """`name` is None for a sub-domain, which may import its own parent without making a loop."""
        start: Chain = (name or f"{self._root} (map)",)
        links = _Links()
        seen = set(start)
        parts = [(start, _without_empty_key(domain))]
        newest = parts
        while True:
            delegating = next(((chain, part) for chain, part in newest if "delegate" in part), None)
            if delegating:
                chains = [links.follow(delegating[0], delegating[1]["delegate"])]
                parts, seen = [], set()
            else:
                followed = (links.follow(chain, to) for chain, part in newest for to in part.get("import", ()))
                chains = list({chain[-1]: chain for chain in followed if chain[-1] not in seen}.values())
            if not chains:
                merged = merge(part for _, part in parts)
                merged.pop("import", None)
                return nullified(merged)
            seen.update(chain[-1] for chain in chains)
            await self._fetch(chains)
            newest = []
            for chain in chains:
                value = self._values[chain[-1]]
                if not isinstance(value, Refusal):
                    newest.append((chain, _without_empty_key(value)))
                elif delegating:
                    raise invalid("nmc_bad_delegate", f"{_show(chain)}: {value.findings[0].message}")
                elif value.status == "absent":
                    self._call.findings.append(warning("nmc_import_missing", f"{_show(chain)} is not registered."))
                else:
                    self._call.findings.append(softened(value.findings[0], "An import is left out. "))
            parts = parts + newest

    async def _fetch(self, chains: Sequence[Chain]) -> None:
        new = [chain for chain in chains if chain[-1] not in self._values]
        room = limits.NAMECOIN_NAMES - len(self._values)
        if len(new) > room:
            message = f"More names are needed than the limit of {limits.NAMECOIN_NAMES}, at {_show(new[room])}."
            raise invalid("nmc_too_many_names", message)
        names = [chain[-1] for chain in new]
        texts = await together(self._source.value(self._call, name) for name in names)
        for name, text in zip(names, texts, strict=True):
            await self._call.pause(name)
            self._values[name] = self._read(name, text)

    def _read(self, name: str, text: str | bytes | None) -> Json | Refusal:
        if not text:
            return Refusal("absent", info("no_record", f"{quoted(name)} is not registered, has expired or is empty."))
        what = f"The value of {quoted(name)}"
        try:
            return Cleaner(name, self._call.findings).domain(load_json(text, what))
        except FingerpostError as problem:
            return invalid("nmc_bad_value", problem.message)
        except ValueError:
            return invalid("nmc_bad_value", f"{what} is neither an object nor an IPv4 address.")


class _Links:
    """Who refers to whom. Reaching a name twice is fine; reaching it from itself is a loop."""

    def __init__(self) -> None:
        self._targets: dict[str, set[str]] = {}

    def follow(self, chain: Chain, target: str) -> Chain:
        if back := self._path(target, chain[-1], set()):
            raise invalid("nmc_loop", f"The names refer to each other in a loop: {_show(chain + back)}.")
        if len(chain) > limits.NAMECOIN_DEPTH:
            message = f"Imports go deeper than the limit of {limits.NAMECOIN_DEPTH}: {_show((*chain, target))}."
            raise invalid("nmc_too_deep", message)
        self._targets.setdefault(chain[-1], set()).add(target)
        return (*chain, target)

    def _path(self, start: str, goal: str, tried: set[str]) -> Chain:
        if start == goal:
            return (start,)
        tried.add(start)
        for name in sorted(self._targets.get(start, set()) - tried):
            if rest := self._path(name, goal, tried):
                return (start, *rest)
        return ()


def _without_empty_key(domain: Json) -> Json:
    if "" not in domain.get("map", ()):
        return domain
    entries = dict(domain["map"])
    inner = _without_empty_key(entries.pop(""))
    return merge([domain | {"map": entries}, inner])


def _show(chain: Chain) -> str:
    return " → ".join(printable(name[:80]) for name in chain)
