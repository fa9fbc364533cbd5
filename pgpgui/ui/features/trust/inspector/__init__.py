"""Showing why a signature or key is or is not trusted, down to its packets."""
