# A released path; see fingerpost/_moved.py.
from .zone.apply import apply_template as apply_template
from .zone.edit import Plan as Plan
