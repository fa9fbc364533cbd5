"""Backing up, restoring, and recovering a keyring that does not open."""
