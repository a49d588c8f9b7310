"""Whether each record of a template is there."""

from .checks import Check, State, Verification

__all__ = ["Check", "State", "Verification"]
