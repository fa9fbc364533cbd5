"""Showing why a signature or key is or is not trusted."""

from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    """Adds nothing yet."""
