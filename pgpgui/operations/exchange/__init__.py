"""Finding, publishing and refreshing keys, and moving over from GnuPG."""
