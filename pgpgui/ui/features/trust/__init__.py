"""Confirming keys, and trusting their owners."""
