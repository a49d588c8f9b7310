"""International names."""

import idna

from ..errors import quoted


def punycode(name: str) -> str:
    try:
        labels = idna.uts46_remap(name, std3_rules=False).split(".")
        return ".".join(label if label.isascii() else idna.alabel(label).decode() for label in labels)
    except UnicodeError as problem:
        raise ValueError(f"it is not a valid international name ({quoted(str(problem), 120)})") from None
