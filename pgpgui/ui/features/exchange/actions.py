"""Finding and sharing keys, and moving over from GnuPG."""

from pgpgui.ui.features.exchange import dragging, finding, publishing, refreshing, settings
from pgpgui.ui.features.exchange import gnupg as moving
from pgpgui.ui.features.exchange import sharing as card
from pgpgui.ui.features.exchange import web_key_directory as directory
from pgpgui.ui.features.keys import first_steps as guide
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    for part in (
        *(moving, finding, refreshing, settings),
        *(card, dragging, publishing, directory, guide),
    ):
        part.install(shell)
