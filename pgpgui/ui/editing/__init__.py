"""Changing one's own keys."""

from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    """Adds nothing yet."""
