"""The Help menu."""

from PySide6.QtGui import QKeySequence

from pgpgui import __version__
from pgpgui.ui.kit.dialog import tell
from pgpgui.ui.kit.widgets import Tone
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def guide() -> None:
        from pgpgui.ui.features.help.guide import Guide

        Guide(shell.window).show()

    def about() -> None:
        text = tr("A desktop OpenPGP key manager with its own engine.\n\nYour keyring is in {}.")
        home = shell.context.keyring.home
        tell(shell.window, Tone.INFO, f"pgpgui {__version__}", text.format(home))

    keys = QKeySequence.StandardKey.HelpContents
    shell.actions.add(Action("guide", tr("&Guide"), guide, icon="help", shortcut=keys))
    shell.actions.add(Action("about", tr("&About pgpgui"), about))
