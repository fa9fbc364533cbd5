"""Showing what a signature proves: is the content unchanged, and whose key is it?"""
