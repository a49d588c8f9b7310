"""Whether each record of a template is there, and why not."""

from .checks import Check, Verification, verify
from .verdicts import State
from .waiting import poll

__all__ = ["Check", "State", "Verification", "poll", "verify"]
