"""Zones: files, conflicts, merging, applying and reverting, and template state."""
