"""Backing up, restoring, and recovering a damaged keyring."""
