"""What JavaScript can call, and how its arguments map to Python's. The TypeScript types are made from this."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from ..core.errors import FingerpostError, quoted
from ..core.result import camel_case

# Pure functions, by the package that exports them. Every public method of the client is callable too.
FUNCTIONS = {
    "build_dat_record": "fingerpost",
    "build_ddisa_record": "fingerpost",
    "build_spp_record": "fingerpost",
    "in_spp_scope": "fingerpost",
    "apply_template": "fingerpost.domainconnect",
    "inspect_zone_file": "fingerpost.domainconnect",
    "lint_template": "fingerpost.domainconnect",
    "parse_template": "fingerpost.domainconnect",
    "public_key_records": "fingerpost.domainconnect",
    "read_return_url": "fingerpost.domainconnect",
    "read_zone_file": "fingerpost.domainconnect",
    "revert_template": "fingerpost.domainconnect",
    "write_zone_file": "fingerpost.domainconnect",
}

# What other entries of the package call. The client has no method for these.
INTERNAL = {"answer_mock": "fingerpost.testing.mock"}

# Seconds in Python are milliseconds in JavaScript.
DURATIONS = ("timeout", "wait", "interval")


def js_name(parameter: str) -> str:
    return camel_case(parameter) + "Ms" * (parameter in DURATIONS)


def find(client: object, js_method: str) -> Callable[..., Any]:
    name = "".join(f"_{c.lower()}" if c.isupper() else c for c in js_method)
    home = FUNCTIONS.get(name) or INTERNAL.get(name)
    function: Callable[..., Any] = getattr(import_module(home) if home else client, name)
    return function


def keywords(function: Any, options: dict[str, Any]) -> dict[str, Any]:
    """An options object as keyword arguments. Null stands for the default."""
    code, defaults = function.__code__, function.__kwdefaults__ or {}
    names = {js_name(name): name for name in code.co_varnames[code.co_argcount :][: code.co_kwonlyargcount]}
    found = {}
    for key, value in options.items():
        if key not in names:
            raise FingerpostError(
                "invalid_input", f"{quoted(key)} is not an option here; those are: {', '.join(names)}."
            )
        name = names[key]
        if value is not None or name not in defaults:
            found[name] = value / 1000 if name in DURATIONS and type(value) in (int, float) else value
    if missing := [key for key, name in names.items() if name not in found and name not in defaults]:
        raise FingerpostError("invalid_input", f"The option {missing[0]} is required.")
    return found
