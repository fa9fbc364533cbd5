"""Finding and sharing keys, and moving over from GnuPG."""

from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    """Adds nothing yet."""
