"""Saved mail."""
