"""Fixtures that drive the real window."""
