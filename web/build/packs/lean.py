"""Compiles a module without what only a reader of its source would use."""

import ast
import marshal
from importlib.util import MAGIC_NUMBER
from types import CodeType

# Their docstrings and annotations are the `help` of the demo's console.
DOCUMENTED = ("fingerpost/", "demo/", "sandbox/")
# Pyodide converts arguments by these modules' annotations.
ANNOTATED = ("pyodide/ffi/", "pyodide/http/", "_pyodide/jsbind", "_pyodide/_importhook")

# dnspython's exceptions take their messages from their docstrings.
DOCUMENTED_CLASSES = ("dns/",)

# Kinds of entry in a location table, from CPython's InternalDocs/code_objects.md.
_LINE_ONLY, _NO_LOCATION = 13, 15
_LONGEST_ENTRY = 8


def _drop_annotations(tree: ast.Module) -> None:
    """Those of classes stay, for dataclasses, and so do those that `singledispatch` may read."""
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and not any(
            "register" in ast.unparse(decorator) for decorator in node.decorator_list
        ):
            node.returns, given = None, node.args
            for parameter in (*given.posonlyargs, *given.args, *given.kwonlyargs, given.vararg, given.kwarg):
                if parameter:
                    parameter.annotation = None


def _pin_class_docstrings(tree: ast.Module) -> None:
    """The compiler drops a docstring, but not an assignment to `__doc__`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ClassDef) and (text := ast.get_docstring(node)):
            assignment = ast.Assign([ast.Name("__doc__", ast.Store())], ast.Constant(text))
            node.body[0] = ast.fix_missing_locations(ast.copy_location(assignment, node.body[0]))


def _signed_varint(number: int) -> bytes:
    rest, written = abs(number) << 1 | (number < 0), bytearray()
    while rest >= 64:
        written.append(64 | rest & 63)
        rest >>= 6
    return bytes([*written, rest])


def without_columns(code: CodeType) -> CodeType:
    table, previous = bytearray(), code.co_firstlineno
    for start, end, line in code.co_lines():
        for left in range((end - start) // 2, 0, -_LONGEST_ENTRY):
            table.append(0x80 | (_NO_LOCATION if line is None else _LINE_ONLY) << 3 | min(left, _LONGEST_ENTRY) - 1)
            if line is not None:
                table += _signed_varint(line - previous)
                previous = line
    constants = tuple(without_columns(item) if isinstance(item, CodeType) else item for item in code.co_consts)
    return code.replace(co_linetable=bytes(table), co_consts=constants)


def bytecode(stem: str, source: str, lean: bool) -> bytes:
    documented = stem.startswith(DOCUMENTED if lean else (*DOCUMENTED, "pyodide/", "_pyodide/"))
    tree = ast.parse(source)
    if lean and not documented and not stem.startswith(ANNOTATED):
        _drop_annotations(tree)
    if stem.startswith(DOCUMENTED_CLASSES):
        _pin_class_docstrings(tree)
    code = compile(tree, stem + ".py", "exec", dont_inherit=True, optimize=1 if documented else 2)
    # Flag 1: hash-based and unchecked, so that no source or time stamp is looked for.
    return MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8) + marshal.dumps(without_columns(code) if lean else code)
