"""Runs inside a stock Pyodide, and writes the precompiled zips that our runtime starts from.

What goes in is found by importing. What a start and a DDISA answer import is the core, or if it is not ours, `stdlib`.
Each other package of ours is a pack, and so is each large library. Any other module goes with the one pack that
imports it, or else is shared.
Entries are stored, not deflated, because Brotli does better on the whole and nothing has to inflate.
"""

import ast
import importlib
import json
import marshal
import pkgutil
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from typing import Any

import kept
import needs
from lean import bytecode

# Imported by name at run time, where no import statement shows it.
ENCODINGS = (
    "ascii",
    "latin_1",
    "utf_8_sig",
    "utf_16",
    "utf_16_be",
    "utf_16_le",
    "utf_32",
    "utf_32_be",
    "utf_32_le",
    "cp437",
    "punycode",
)
ON_FIRST_USE = ("pyodide.webloop", *(f"encodings.{name}" for name in ENCODINGS))
FIRST_ANSWER = ("fingerpost.client", "fingerpost.ddisa.resolve")
FOUNDATIONS = ("fingerpost.bridge", "fingerpost.core", "fingerpost.net", "fingerpost.platform")
AT_START = ("stdlib", "core")
ONLY_BY_CHOICE = ("dnssec", "testing")
NOT_IN_BROWSER = ("fingerpost.platform.native_", "fingerpost.cli", "fingerpost.__main__")

# Each library's pack, with our module that stands in front of it.
LIBRARIES = {
    "dns": "dns",
    "fingerpost.core.deferred.rdata": "dns",
    # dnspython imports these where it would take a failed download for a syntax error.
    "encodings.idna": "dns",
    "stringprep": "dns",
    "idna": "idna",
    "fingerpost.core.deferred.idn": "idna",
    "publicsuffixlist": "suffixes",
    "fingerpost.core.deferred.suffixes": "suffixes",
}

# What edits.ts puts off. No call of ours is known to need it.
PUT_OFF = ("_colorize", "codeop", "concurrent.futures", "importlib.metadata", "ipaddress", "logging", "signal")

# The data files that a package reads from its own folder.
DATA_ENDINGS = (".json", ".dat")


def submodules(package: str, without: tuple[str, ...] = ()) -> list[str]:
    """Unlike `pkgutil.walk_packages`, this imports no package that is left out."""
    names = []
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__, package + "."):
        if not module.name.startswith(without):
            names += [module.name, *(submodules(module.name, without) if module.ispkg else ())]
    return names


def load(names: Iterable[str]) -> None:
    for name in names:
        importlib.import_module(name)


def own_pack(module: str) -> str | None:
    parts = module.split(".")
    ours = parts[1] if parts[0] == "fingerpost" and len(parts) > 1 else None
    return LIBRARIES.get(module) or LIBRARIES.get(parts[0]) or ours


def standard_imports(source: str) -> list[str]:
    """What the top level of a module that cannot be imported here takes from the standard library."""
    names = []
    for node in ast.parse(source).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return [name for name in names if name.partition(".")[0] in sys.stdlib_module_names]


class Compiled(dict[Any, bytes]):
    """One of sitecustomize's tables, which also notes the modules that each entry is for."""

    def __init__(self, known: dict[Any, bytes]) -> None:
        super().__init__(known)
        self.users: defaultdict[Any, set[str]] = defaultdict(set, {key: {"sitecustomize"} for key in known})

    def __setitem__(self, key: Any, value: bytes) -> None:
        super().__setitem__(key, value)
        self.users[key].add(needs.loading())


class Packer:
    def __init__(self, cut: bool) -> None:
        self.cut = cut
        self.pack_of: dict[str, str] = {}
        self.files: defaultdict[str, dict[str, bytes]] = defaultdict(dict)
        site = vars(sys.modules["sitecustomize"])
        site["CODE"], site["PATTERNS"] = self.tables = Compiled(site["CODE"]), Compiled(site["PATTERNS"])

    def claim(self, pack: str, prefix: str = "") -> None:
        """Give the pack all that is loaded and has no pack yet."""
        self.pack_of = {name: pack for name in sys.modules if name.startswith(prefix)} | self.pack_of

    def share_out(self) -> None:
        fresh = set(sys.modules) - set(self.pack_of)
        self.pack_of |= {name: pack for name in fresh if (pack := own_pack(name))}
        loose, users = fresh - set(self.pack_of), defaultdict(set)
        for name in fresh - loose:
            for other in needs.closure(needs.IMPORTS[name] & loose, lambda module: needs.IMPORTS[module] & loose):
                users[other].add(self.pack_of[name])
        self.pack_of |= {name: users[name].pop() if len(users[name]) == 1 else "shared" for name in loose}

    def modules_for(self, roots: Iterable[str]) -> set[str]:
        """Doors that the core opens, as for a name that is not ASCII, do not count: most calls never pass them."""

        def leads_to(name: str) -> Iterable[str]:
            if name == "dns.rdata":  # it imports each type's module by name
                return [module for module in self.pack_of if module.startswith("dns.")]
            is_later = self.pack_of.get(name, "core") not in AT_START
            ours = is_later and name.startswith("fingerpost.") and not name.startswith("fingerpost.core.")
            return needs.IMPORTS[name] | (needs.behind_doors(name) if ours else set())

        return needs.closure(roots, leads_to)

    def compile_all(self) -> dict[str, str]:
        """Returns the pack of each module that is a file."""
        placed, source_zip = {}, zipfile.ZipFile("/source.zip")
        data = [path for path in source_zip.namelist() if path.endswith(DATA_ENDINGS)]
        for name, pack in self.pack_of.items():
            spec = getattr(sys.modules[name], "__spec__", None)
            source = spec and spec.name == name and spec.has_location and spec.loader.get_source(name)
            if spec and isinstance(source, str):
                folder, placed[name] = name.replace(".", "/"), pack
                stem = folder + ("" if spec.submodule_search_locations is None else "/__init__")
                self.files[pack][stem + ".pyc"] = kept.kept(bytecode, stem, source, self.cut)
                self.files[pack] |= {path: source_zip.read(path) for path in data if path.rpartition("/")[0] == folder}
        return placed

    def write(self) -> None:
        for pack, files in self.files.items():
            code, patterns = (
                {key: value for key, value in table.items() if pack in map(self.pack_of.get, table.users[key])}
                for table in self.tables
            )
            if pack == "stdlib":
                files["_precompiled.pyc"] = bytecode("_precompiled", f"CODE = {code!r}\nPATTERNS = {patterns!r}", True)
            else:
                files["precompiled"] = marshal.dumps((code, patterns), 2)
            with zipfile.ZipFile(f"/out/{pack}.zip", "w") as archive:
                for path, data in sorted(files.items()):
                    archive.writestr(zipfile.ZipInfo(path), data)


def entry_points() -> dict[str, set[str]]:
    """The modules that each call names, by its name in JavaScript, and those of the cases that engine/gate.ts tells."""
    client, surface = sys.modules["fingerpost.client"].Client, sys.modules["fingerpost.bridge.surface"]
    roots = {name: needs.of_method(client, name) for name in dir(client) if not name.startswith("_")}
    for name, home in (surface.FUNCTIONS | surface.INTERNAL).items():
        roots[name] = {getattr(sys.modules[home], name).__module__}
    plain_types = ("TXT", *sys.modules["fingerpost.net.rdata"].NAME_TYPES)
    return {surface.js_name(name): modules for name, modules in roots.items()} | {
        "validate": {"fingerpost.dnssec.validator"},
        "international": {"fingerpost.core.deferred.idn", "fingerpost.core.deferred.unicode"},
        "lookup": {"fingerpost.core.deferred.rdata"},
        **{f"lookup {rtype}": set() for rtype in plain_types},
    }


def main(settings: str) -> str:
    """Write the zips into /out. Returns the pack of each module outside the core, and what each call needs."""
    given = json.loads(settings)
    for name in set(sys.modules) - set(given["loadedAtStart"]):
        del sys.modules[name]  # what only this script needed
    packer = Packer(given["cut"])
    needs.watch_imports()
    kept.keep_imports()

    load([*ON_FIRST_USE, *FIRST_ANSWER])
    for package in FOUNDATIONS:
        load(name for name in submodules(package, NOT_IN_BROWSER) if name not in LIBRARIES)
    if not packer.cut:
        apart = (*LIBRARIES, "fingerpost.dnssec.", "fingerpost.testing", "fingerpost.domainconnect.zone.files")
        load(submodules("fingerpost", NOT_IN_BROWSER + apart))
    packer.claim("core", "fingerpost")
    packer.claim("stdlib")

    load([*submodules("fingerpost", NOT_IN_BROWSER), *submodules("dns.rdtypes"), "idna.uts46data", "encodings.idna"])
    for module in [module for name, module in sys.modules.items() if name.startswith("fingerpost")]:
        for name in set(getattr(module, "__all__", ())) - {"private_key_signer"}:
            getattr(module, name)  # a door keeps what it has once given, and `needs` looks there
    packer.share_out()
    wanted = {call: packer.modules_for(roots) for call, roots in entry_points().items()}

    load(PUT_OFF)
    importlib.import_module("asyncio").__all__  # noqa: B018 (asking imports the rest of it)
    packer.claim("rest")
    sources: dict[str, str] = given["demo"]["sources"]
    load([*given["demo"]["modules"], *(name for source in sources.values() for name in standard_imports(source))])
    packer.claim("demo")

    placed = packer.compile_all()
    for stem, source in sources.items():  # these need a page, so they cannot be imported here
        placed[stem.removesuffix("/__init__").replace("/", ".")] = "demo"
        packer.files["demo"][stem + ".pyc"] = kept.kept(bytecode, stem, source, packer.cut)
    packer.write()
    kept.save()

    part_of = {name: pack for name, pack in placed.items() if pack not in AT_START}
    held = {pack: sorted(name for name in part_of if part_of[name] == pack) for pack in sorted({*part_of.values()})}
    part_of |= given["tables"]
    calls = {call: sorted({part_of[name] for name in names if name in part_of}) for call, names in wanted.items()}
    # After `load()`, a page that goes offline still gets results.
    later = {*LIBRARIES.values(), *given["tables"].values(), *ONLY_BY_CHOICE}
    calls["load"] = sorted({*chain(*calls.values())} - later)
    return json.dumps({"modules": held, "needs": calls})
