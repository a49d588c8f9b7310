# A released path; see fingerpost/_moved.py.
from .zone.edit import Plan as Plan
from .zone.normal import ZoneInput as ZoneInput
