"""Doors: packages whose modules load on first use, so that a lookup does not pay for the whole library.

Code in front of a door imports the package and names things through it, as in `ddisa.signin.start`.
Code behind it has its imports at the top. A door says everything twice: as imports for type
checkers, and as the table given here. A test holds the two together.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module


def door(
    package: str, modules: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]], list[str]]:
    """A package's `__getattr__`, `__dir__` and `__all__`, from its modules and the public names of each."""
    homes = {name: module for module, names in modules.items() for name in names.split()}
    own = vars(sys.modules[package])

    def get(name: str) -> object:
        if name in homes:
            own[name] = getattr(import_module(homes[name], package), name)
        elif f".{name}" in modules:
            own[name] = import_module(f".{name}", package)
        else:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return own[name]

    return get, lambda: sorted({*own, *homes}), sorted(homes)
