"""Runs inside a stock Pyodide, and writes the precompiled zips that our runtime starts from.

What goes in is found by importing: the modules that each stage adds to `sys.modules` are its pack.
Entries are stored, not deflated, because Brotli does better on the whole and nothing has to inflate.
"""

import importlib
import json
import marshal
import pkgutil
import sys
import zipfile
from collections.abc import Iterable
from importlib.util import MAGIC_NUMBER
from pathlib import Path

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
    "idna",
    "punycode",
)
ON_FIRST_USE = ("pyodide.webloop", *(f"encodings.{name}" for name in ENCODINGS))

NOT_IN_BROWSER = ("fingerpost.platform.native_", "fingerpost.cli", "fingerpost.__main__")
NEEDS_DNS = ("fingerpost.core.deferred.rdata", "fingerpost.domainconnect.zone.files")
NEEDS_IDNA = ("fingerpost.core.deferred.idn",)
NEEDS_SUFFIXES = ("fingerpost.core.deferred.suffixes",)

# Files that modules read from their own package.
DATA = {
    "fingerpost.domainconnect.discovery": ("cloudflare.json", "directory.json", "hosts.json"),
    "publicsuffixlist": ("public_suffix_list.dat",),
}

# Packages of ours that are not in the pack of their parent.
APART = ("fingerpost.dnssec", "fingerpost.testing")

# These build their interfaces from their own docstrings.
KEEP_DOCSTRINGS = ("pyodide", "_pyodide", "fingerpost")


def submodules(package: str, without: tuple[str, ...] = ()) -> list[str]:
    """Unlike `pkgutil.walk_packages`, this imports no package that is left out."""
    names = []
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__, package + "."):
        if not module.name.startswith(without):
            names += [module.name, *(submodules(module.name, without) if module.ispkg else ())]
    return names


def compiled(name: str) -> tuple[str, bytes] | None:
    """A module's place in a zip and its bytecode. None if it is built into the interpreter."""
    spec = getattr(sys.modules[name], "__spec__", None)
    source = spec and spec.name == name and spec.has_location and spec.loader.get_source(name)
    if not isinstance(source, str) or spec is None:
        return None
    stem = name.replace(".", "/") + ("" if spec.submodule_search_locations is None else "/__init__")
    return bytecode(stem, source, 1 if name.partition(".")[0] in KEEP_DOCSTRINGS else 2)


def bytecode(stem: str, source: str, optimize: int) -> tuple[str, bytes]:
    code = compile(source, stem + ".py", "exec", dont_inherit=True, optimize=optimize)
    # Flag 1: hash-based and unchecked, so that no source or time stamp is looked for.
    return stem + ".pyc", MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8) + marshal.dumps(code)


class Packer:
    def __init__(self, loaded: Iterable[str]) -> None:
        self.seen = set(sys.modules) - set(loaded)
        self.pack_of: dict[str, str] = {}
        self.files: dict[str, dict[str, bytes]] = {}

    def stage(self, pack: str, names: Iterable[str]) -> None:
        for name in names:
            importlib.import_module(name)
        for name in sorted(set(sys.modules) - self.seen):
            self.seen.add(name)
            if entry := compiled(name):
                # A package stays in one pack, since its submodules are looked for beside it.
                package = next((apart for apart in APART if name.startswith(apart)), name.partition(".")[0])
                owner = self.pack_of.setdefault(package, pack)
                self.files.setdefault(owner, {})[entry[0]] = entry[1]
                for file in DATA.get(name, ()):
                    self.files[owner][f"{name.replace('.', '/')}/{file}"] = pkgutil.get_data(name, file) or b""

    def write(self, folder: Path) -> None:
        for pack, files in self.files.items():
            with zipfile.ZipFile(folder / f"{pack}.zip", "w") as archive:
                for path, data in sorted(files.items()):
                    archive.writestr(zipfile.ZipInfo(path), data)


def main(loaded_at_start: str, demo: str) -> str:
    """Write the zips into /out, and return which pack holds each top-level module."""
    for name in set(sys.modules) - set(json.loads(loaded_at_start)):
        del sys.modules[name]  # what only this script needed
    packer = Packer(sys.modules)
    ours = submodules("fingerpost", NOT_IN_BROWSER + APART + NEEDS_DNS + NEEDS_IDNA + NEEDS_SUFFIXES)
    packer.stage("core", [*ON_FIRST_USE, *ours])
    tables = vars(sys.modules["sitecustomize"])
    path, data = bytecode("_precompiled", "\n".join(f"{n} = {tables[n]!r}" for n in ("CODE", "PATTERNS")), 2)
    packer.files["core"][path] = data
    packer.stage("idna", [*NEEDS_IDNA, "idna.uts46data"])
    packer.stage("suffixes", NEEDS_SUFFIXES)
    packer.stage("dns", [*NEEDS_DNS, *submodules("dns.rdtypes"), "fingerpost.testing"])
    packer.stage("dnssec", submodules("fingerpost.dnssec"))
    packer.stage("demo", json.loads(demo)["modules"])
    for stem, source in json.loads(demo)["sources"].items():  # these need a page, so they cannot be imported here
        packer.pack_of[stem.partition("/")[0]] = "demo"
        packer.files["demo"].update([bytecode(stem, source, 1)])
    packer.write(Path("/out"))
    return json.dumps(packer.pack_of)
