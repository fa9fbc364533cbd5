"""The SQLite keyring, with its marks and settings."""
