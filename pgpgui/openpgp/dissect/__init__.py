"""Taking any OpenPGP data apart, field by field, to show it. Nothing here is verified."""
