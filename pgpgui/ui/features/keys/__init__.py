"""Making, importing, exporting, changing, organising and deleting keys."""
