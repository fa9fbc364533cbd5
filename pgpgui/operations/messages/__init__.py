"""Encrypting, signing, decrypting and verifying files, text and mail."""
