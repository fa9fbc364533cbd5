"""Private. The SQLite keyring, settings, and remembered passphrases."""
