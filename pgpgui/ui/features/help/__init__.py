"""The guide, and what this program is."""
