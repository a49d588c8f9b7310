"""Templates: reading, variables, rendering and lint."""

from .reading import Template, TemplateInput, TemplateRecord, parse_template

__all__ = ["Template", "TemplateInput", "TemplateRecord", "parse_template"]
