"""Templates: reading, variables, rendering and lint."""

from .order import read_order
from .reading import Template, TemplateInput, TemplateRecord, parse_template

__all__ = ["Template", "TemplateInput", "TemplateRecord", "parse_template", "read_order"]
