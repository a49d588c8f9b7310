"""Domain Connect. The functions here are pure; those that ask the network are on the client."""

from typing import TYPE_CHECKING

from ..core.lazy import exports

if TYPE_CHECKING:
    from .signatures.publickey import public_key_records
    from .sync import read_return_url
    from .template.lint import lint_template
    from .template.reading import Template, parse_template
    from .zone.apply import apply_template
    from .zone.edit import Plan
    from .zone.revert import revert_template
    from .zone.zonefile import read_zone_file, write_zone_file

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
            ".zone.apply": ("apply_template",),
            ".zone.edit": ("Plan",),
            ".template.lint": ("lint_template",),
            ".signatures.publickey": ("public_key_records",),
            ".zone.revert": ("revert_template",),
            ".sync": ("read_return_url",),
            ".template.reading": ("Template", "parse_template"),
            ".zone.zonefile": ("read_zone_file", "write_zone_file"),
        },
    )
