"""Decrypting and verifying, and showing what came of it."""
