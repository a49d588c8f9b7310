"""A transport made from a few records and documents, for an app's own tests."""

from .mock import mock_fetch

__all__ = ["mock_fetch"]
