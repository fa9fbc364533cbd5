"""Widgets and dialogs that every feature uses. All of them show text as plain text."""
