"""Confirming keys, and trusting their owners."""

from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    """Adds nothing yet."""
