"""What a template would change in a live zone, and the steps for doing it by hand."""

from .changes import Change, Preview, Purpose, preview

__all__ = ["Change", "Preview", "Purpose", "preview"]
