"""Certificates: parsing, merging, the validated view, and edits."""
