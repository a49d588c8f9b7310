"""The one place where files and documents become text and JSON, however they were saved."""

import json
import math
import re
import sys
from itertools import accumulate
from typing import Any

from . import limits
from .errors import FingerpostError, kind_of, quoted

CURLY_QUOTES = "“”„‘’"

# A string may be unterminated here, so that the match never backtracks.
_ALL_BUT_BRACKETS = r'(?s)"[^"\\]*(?:\\.[^"\\]*)*"?|[^"\[\]{}]+'
# Half of a character could not be encoded later, so it is replaced. Group 1 is what may stay.
_ESCAPES = r"(?i)(\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})|\\ud[89a-f][0-9a-f]{2}"
_STRING_OR_NUMBER = r'(?s)"[^"\\]*(?:\\.[^"\\]*)*"?|(NaN|-?Infinity|-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)'
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}


def decode(data: str | bytes, what: str, limit: int = limits.DOCUMENT_BYTES) -> str:
    """Text with plain line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32."""
    if not isinstance(data, str | bytes | bytearray):
        raise FingerpostError("invalid_data", f"{what} must be text or bytes, not {kind_of(data)}.")
    if len(data) > limit:
        raise FingerpostError("too_large", f"{what} is larger than the limit of {limit // 1024:,} KiB.")
    if not isinstance(data, str):
        encoding = json.detect_encoding(data)
        try:
            data = data.decode(encoding)
        except UnicodeDecodeError as problem:
            line = problem.object.count(b"\n", 0, problem.start) + 1
            raise FingerpostError(
                "invalid_data", f"{what} is not valid {encoding.upper()} at line {line}. Save it as UTF-8."
            ) from None
    return data.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def load_json(data: str | bytes, what: str, limit: int = limits.DOCUMENT_BYTES) -> Any:
    """Parse JSON. Errors name the cause and the line."""
    text = decode(data, what, limit)
    check_depth(text, what)
    if "\\ud" in text or "\\uD" in text:
        text = re.sub(_ESCAPES, lambda escape: escape[1] or "\\ufffd", text)
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as problem:
        cause, position = _explain(text, problem)
        line = text.count("\n", 0, position) + 1
        raise FingerpostError("invalid_data", f"{what} is not JSON: {cause} at line {line}.") from None
    except ValueError:
        message = f"{what} holds a number that JSON cannot carry{_place_of_bad_number(text)}."
        raise FingerpostError("invalid_data", message) from None


def load_object(data: str | bytes, what: str, limit: int = limits.DOCUMENT_BYTES) -> dict[str, Any]:
    value = load_json(data, what, limit)
    if not isinstance(value, dict):
        raise FingerpostError("invalid_data", f"{what} is JSON, but not an object.")
    return value


def package_file(package: str, name: str) -> bytes:
    """A data file of an imported package, which may lie in a zip. `importlib.resources` is too heavy for a page."""
    spec: Any = sys.modules[package].__spec__
    data: bytes = spec.loader.get_data(f"{spec.submodule_search_locations[0]}/{name}")
    return data


def whole_number(value: object, maximum: int) -> int | None:
    """An integer from 0 to `maximum`, given as a number or as ASCII digits; otherwise None."""
    if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 20:
        value = int(value)
    return value if type(value) is int and 0 <= value <= maximum else None


def _finite(text: str) -> float:
    number = float(text)
    if not math.isfinite(number):
        raise ValueError(text)
    return number


_DECODER = json.JSONDecoder(parse_float=_finite, parse_constant=_finite)


def _place_of_bad_number(text: str) -> str:
    for token in re.finditer(_STRING_OR_NUMBER, text):
        if token[1] and not math.isfinite(float(token[1])):
            line = text.count("\n", 0, token.start()) + 1
            return f": {quoted(token[1], 20)} at line {line}"
    return ""


def check_depth(text: str, what: str, wrappers: int = 0) -> None:
    # Checked before parsing: in WebAssembly, deep recursion ends the interpreter, not just the call.
    if text.count("[") + text.count("{") <= limits.JSON_DEPTH:
        return
    brackets = re.sub(_ALL_BUT_BRACKETS, "", text)
    if max(accumulate(map(_STEPS.__getitem__, brackets)), default=0) > limits.JSON_DEPTH + wrappers:
        raise FingerpostError("too_large", f"{what} is nested deeper than the limit of {limits.JSON_DEPTH} levels.")


def _explain(text: str, problem: json.JSONDecodeError) -> tuple[str, int]:
    before, after = text[: problem.pos].rstrip(), text[problem.pos :]
    if not text.strip():
        return "it is empty", 0
    if not before and after.startswith("<"):
        return "it is an HTML or XML page", problem.pos
    # Python 3.13 moved the position of this error from the bracket to the comma.
    if "trailing comma" in problem.msg:
        return "a trailing comma", problem.pos
    if before.endswith(",") and after.startswith(("]", "}")):
        return "a trailing comma", len(before)
    line = before.rpartition("\n")[2] + after.partition("\n")[0]
    if any(quote in line for quote in CURLY_QUOTES):
        return 'curly quotes in place of straight ones (")', problem.pos
    if after.startswith("'"):
        return 'single quotes in place of double ones (")', problem.pos
    if after.startswith(("//", "/*", "#")):
        return "a comment", problem.pos
    if not after:
        return "it ends too early", problem.pos
    return f"{problem.msg.removesuffix(' at').lower()} near {quoted(after, 20)}", problem.pos
