"""International names, by the URL Standard's profile of UTS 46. Unlike IDNA 2008, it admits emoji and symbols."""

import idna

from ..errors import quoted

_JOINERS = "\u200c\u200d"


def punycode(name: str) -> str:
    try:
        labels = idna.uts46_remap(name, std3_rules=False).split(".")
        return ".".join(label if label.isascii() else _encode(label) for label in labels)
    except ValueError as problem:
        raise ValueError(f"it is not a valid international name ({quoted(str(problem), 120)})") from None


def _encode(label: str) -> str:
    if len(label) > 63:
        raise ValueError("a label is longer than 63 characters")
    if label.startswith("xn--"):
        raise ValueError("a label that starts with xn-- must be ASCII")
    idna.check_initial_combiner(label)
    idna.check_bidi(label)
    if not all(idna.valid_contextj(label, at) for at, mark in enumerate(label) if mark in _JOINERS):
        raise ValueError("a joiner stands where no script needs one")
    return "xn--" + label.encode("punycode").decode()
