"""Reading what GnuPG keeps. Nothing here writes to the user's home."""
