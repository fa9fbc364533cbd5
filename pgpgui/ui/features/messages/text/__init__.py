"""The notepad and the clipboard."""
