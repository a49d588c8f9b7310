"""The one exception that callers see, and the quoting of foreign text in messages."""

import json
from collections.abc import Mapping
from typing import Any, TypeVar

T = TypeVar("T")


class FingerpostError(Exception):
    """A mistake by the caller. `code` is stable; `message` is for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


def printable(text: str) -> str:
    """Escape what would move a cursor, break a line or hide."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


_KINDS: tuple[tuple[type | tuple[type, ...], str], ...] = (
    (type(None), "null"),
    (bool, "a boolean"),
    ((int, float), "a number"),
    (str, "a string"),
    ((bytes, bytearray), "bytes"),
    ((list, tuple), "an array"),
    (Mapping, "an object"),
)


def kind_of(value: object) -> str:
    """What a value is, in JSON's words, which callers in both languages know."""
    otherwise = "a function" if callable(value) else f"a {type(value).__name__}"
    return next((words for kind, words in _KINDS if isinstance(value, kind)), otherwise)


def _as_json(value: object) -> str:
    try:
        return json.dumps(value, ensure_ascii=False)
    except (TypeError, ValueError, RecursionError):
        return kind_of(value)


def quoted(value: object, limit: int = 80) -> str:
    """Foreign text as part of a message: on one line, cut short, in quotes."""
    text = value if isinstance(value, str) else _as_json(value)
    return f"'{printable(text[:limit])}{'…' if len(text) > limit else ''}'"


def require_text(value: object, what: str, code: str = "invalid_input") -> str:
    """The value, if it is a string that is not empty and can be encoded."""
    if not isinstance(value, str) or not value:
        raise FingerpostError(code, f"{what} must be text that is not empty.")
    if not value.isascii() and any("\ud800" <= c <= "\udfff" for c in value):
        raise FingerpostError(code, f"{what} holds half of a Unicode character.")
    return value


def require_mapping(value: object, what: str, code: str = "invalid_input") -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise FingerpostError(code, f"{what} must be an object, not {kind_of(value)}.")
    return value


def require_list(value: object, what: str) -> list[str]:
    """A list of strings. A lone string is one item, never its letters."""
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, list | tuple) or not all(isinstance(item, str) for item in items):
        raise FingerpostError("invalid_input", f"{what} must be a list of strings.")
    return list(items)


def require_seconds(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < 2e6:
        raise FingerpostError("invalid_input", f"{what} must be a positive time of less than 23 days.")
    return value


def require_callback(value: T, what: str) -> T:
    if value is not None and not callable(value):
        raise FingerpostError("invalid_input", f"{what} must be a function.")
    return value
