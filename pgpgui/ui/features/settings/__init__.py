"""The one settings dialog, to which other subjects add pages."""
