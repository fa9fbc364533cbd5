"""Framing, and one module per packet family. Sections cited are those of RFC 9580."""
