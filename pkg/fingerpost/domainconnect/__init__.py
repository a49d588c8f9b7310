"""Domain Connect. The functions here are pure; those that ask the network are on the client."""

from typing import TYPE_CHECKING

from ..core.lazy import exports

if TYPE_CHECKING:
    from .apply import Plan, apply_template
    from .lint import lint_template
    from .publickey import public_key_records
    from .revert import revert_template
    from .sync import read_return_url
    from .template import Template, parse_template
    from .zonefile import read_zone_file, write_zone_file

__all__ = [
    "Plan",
    "Template",
    "apply_template",
    "lint_template",
    "parse_template",
    "public_key_records",
    "read_return_url",
    "read_zone_file",
    "revert_template",
    "write_zone_file",
]

if not TYPE_CHECKING:
    __getattr__ = exports(
        __name__,
        {
            ".apply": ("Plan", "apply_template"),
            ".lint": ("lint_template",),
            ".publickey": ("public_key_records",),
            ".revert": ("revert_template",),
            ".sync": ("read_return_url",),
            ".template": ("Template", "parse_template"),
            ".zonefile": ("read_zone_file", "write_zone_file"),
        },
    )
