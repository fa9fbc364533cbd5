"""Confirming keys, and explaining why a key or a signature is trusted."""
