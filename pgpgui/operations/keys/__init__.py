"""Making, listing, importing, exporting, changing and deleting keys."""
