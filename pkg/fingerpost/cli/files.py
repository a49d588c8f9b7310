"""The files that commands read and write."""

import os
import sys
from collections.abc import Mapping

from ..core import limits
from ..core.errors import FingerpostError, printable


def read(path: str) -> bytes:
    """One byte more than any limit allows is enough for that limit to be reported."""
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            return file.read(limits.ZONE_FILE_BYTES + 1)
    except OSError as problem:
        raise FingerpostError("invalid_input", f"{printable(path)} cannot be read: {problem.strerror}.") from None


def create(contents: Mapping[str, bytes]) -> None:
    """All of the files or none, for their owner's eyes only. An existing key is never overwritten."""
    made = []
    try:
        for path, data in contents.items():
            with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
                made.append(path)
                file.write(data)
    except OSError as problem:
        for each in made:
            os.remove(each)
        raise FingerpostError("invalid_input", f"{printable(path)} cannot be made: {problem.strerror}.") from None
