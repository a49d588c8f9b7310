"""Runs inside a stock Pyodide: the modules that are frozen into the interpreter, as they are and made lean."""

import _imp
import dis
import inspect
import json
import marshal
from types import CodeType
from typing import Any

from lean import without_columns


def _without_docstrings(code: CodeType) -> CodeType:
    """Not all of these modules come with their source, so this works on what was compiled."""
    constants = [_without_docstrings(item) if isinstance(item, CodeType) else item for item in code.co_consts]
    flag = vars(inspect)["CO_HAS_DOCSTRING"]
    used = {step.arg for step in dis.get_instructions(code) if step.opcode in dis.hasconst}
    if code.co_flags & flag and 0 not in used:
        constants[0] = ""
    return code.replace(co_consts=tuple(constants))


def main() -> str:
    """Pairs of marshalled code, in hex."""
    pairs = {}
    built_in: Any = _imp
    for name in built_in._frozen_module_names():
        stock = bytes(built_in.find_frozen(name, withdata=True)[0])
        pairs[stock.hex()] = marshal.dumps(without_columns(_without_docstrings(marshal.loads(stock)))).hex()
    return json.dumps(list(pairs.items()))
