"""Whether each record of a template is there."""

from .checks import Check, State, Verification, verify
from .waiting import poll

__all__ = ["Check", "State", "Verification", "poll", "verify"]
