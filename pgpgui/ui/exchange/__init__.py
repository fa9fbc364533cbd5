"""Finding and sharing keys, and moving over from GnuPG."""

from pgpgui.ui.exchange import (
    card,
    directory,
    dragging,
    finding,
    guide,
    moving,
    publishing,
    refreshing,
    settings,
)
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    for part in (
        *(moving, finding, refreshing, settings),
        *(card, dragging, publishing, directory, guide),
    ):
        part.install(shell)
