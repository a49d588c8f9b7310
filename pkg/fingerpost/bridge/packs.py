"""Parts of the browser runtime that are downloaded when first imported."""

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from zipimport import zipimporter


class PackUnavailable(Exception):
    """A download failed. Not an ImportError, which libraries would take for an optional module's absence."""


class Packs:
    """An import finder for the packages that the build left out of the first download."""

    def __init__(self, pack_of: Callable[[str], str | None], install: Callable[[str], str]) -> None:
        """`install(pack)` returns once the pack is in the file system, with its path."""
        self._pack_of, self._install = pack_of, install
        self._paths: dict[str, str] = {}
        sys.meta_path.append(self)

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        pack = self._pack_of(name)
        if not pack:
            return None
        try:
            if pack not in self._paths:
                self._paths[pack] = zipimporter(self._install(pack)).archive
        except Exception as problem:  # from JavaScript, or a damaged file
            raise PackUnavailable(f"A part of Fingerpost could not be loaded: {problem}") from None
        return zipimporter("/".join([self._paths[pack], *name.split(".")[:-1]])).find_spec(name)
