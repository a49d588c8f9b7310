"""Module paths of earlier releases, which programs may still import.

Those that held a public type also have a `.pyi` at their old place, for type checkers.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each former module, and the modules that now hold its names.
MOVED: dict[str, tuple[str, ...]] = {
    "domainconnect.apply": ("domainconnect.zone.apply",),
    "domainconnect.edit": ("domainconnect.zone.edit",),
    "domainconnect.lint": ("domainconnect.template.lint",),
    "domainconnect.publickey": ("domainconnect.signatures.publickey",),
    "domainconnect.revert": ("domainconnect.zone.revert",),
    "domainconnect.settings": ("domainconnect.discovery.settings",),
    "domainconnect.zonefile": ("domainconnect.zone.files",),
    "hosts": ("platform.choice",),
    "hosts.browser_fetch": ("platform.browser_fetch",),
    "hosts.cli": ("cli",),
    "hosts.native_crypto": ("platform.native_crypto",),
    "hosts.native_fetch": ("platform.native_fetch",),
    "hosts.surface": ("bridge.surface",),
}


class _Finder:
    """Comes last among the finders, so only an import that would fail reaches it."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, former = name.partition(".")
        if package != __package__ or former not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The default will do."""

    def exec_module(self, module: ModuleType) -> None:
        for place in MOVED[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"{__package__}.{place}"))
            vars(module).update({name: value for name, value in names.items() if name[0] != "_"})


def install() -> None:
    sys.meta_path.append(_Finder())
