"""Dat (DEP-0005): the key behind a name."""
