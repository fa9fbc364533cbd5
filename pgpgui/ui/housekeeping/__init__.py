"""Notes, groups, disabled keys and the default key."""

from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    """Adds nothing yet."""
