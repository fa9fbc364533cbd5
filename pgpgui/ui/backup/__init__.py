"""Backing up and restoring."""

from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    """Adds nothing yet."""
