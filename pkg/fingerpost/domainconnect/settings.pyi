# A released path; see fingerpost/_moved.py.
from .discovery.settings import Settings as Settings
