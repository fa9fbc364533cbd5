"""Finding and sharing keys, and moving over from GnuPG."""
