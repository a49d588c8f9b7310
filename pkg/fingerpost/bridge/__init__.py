"""The way in from JavaScript."""
