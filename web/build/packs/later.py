"""Goes into the runtime, for the imports that edits.ts puts off."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


class Later:
    """What `import name` would bind, in a module that only reads its attributes. The first read imports it."""

    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(__import__(self.__name), attribute)


def rest_of_asyncio(submodules: str) -> Callable[[str], Any]:
    """The `__getattr__` of an asyncio that has imported only what a client uses. It runs the original `__init__`."""
    names = vars(sys.modules["asyncio"])

    def get(name: str) -> Any:
        if name in submodules.split():
            return import_module(f"asyncio.{name}")
        if name.startswith("__") and name != "__all__":
            raise AttributeError(f"module 'asyncio' has no attribute {name!r}")
        # Pyodide has replaced some names, such as `run`, and those stay.
        whole = vars(import_module("asyncio._whole"))
        names.update({key: value for key, value in whole.items() if key not in names}, __getattr__=whole["__getattr__"])
        return getattr(sys.modules["asyncio"], name)

    return get
