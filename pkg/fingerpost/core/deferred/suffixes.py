"""The ICANN section of the Public Suffix List."""

import publicsuffixlist

from ..text import package_file

# Encoding the list's international rules would take most of its loading time, so names are decoded instead.
_LIST = publicsuffixlist.PublicSuffixList(
    package_file("publicsuffixlist", "public_suffix_list.dat"),
    accept_unknown=False,
    accept_encoded_idn=False,
    only_icann=True,
)


def _decoded(name: str) -> str:
    try:
        labels = name.split(".")
        return ".".join(label[4:].encode().decode("punycode") if label[:4] == "xn--" else label for label in labels)
    except UnicodeError:
        return name


def is_public_suffix(name: str) -> bool:
    """Whether domains are registered right below the name, as below `co.uk`."""
    return _LIST.is_public(_decoded(name))


def has_real_top_level(name: str) -> bool:
    return _LIST.publicsuffix(_decoded(name)) is not None
