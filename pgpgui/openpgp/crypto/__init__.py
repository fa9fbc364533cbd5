"""Thin adapters over `cryptography`, with one table per kind of algorithm."""
