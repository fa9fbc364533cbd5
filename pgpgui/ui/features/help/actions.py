"""The Help menu."""

from PySide6.QtGui import QKeySequence

from pgpgui import __version__
from pgpgui.language import tr
from pgpgui.ui.kit.dialog import tell
from pgpgui.ui.kit.widgets import Tone
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def guide() -> None:
        from pgpgui.ui.features.help.guide import Guide

        Guide(shell.window).show()

    def about() -> None:
        lines = [
            tr("A desktop OpenPGP key manager with its own engine."),
            tr("Your keyring is in {folder}.", folder=str(shell.context.keyring.home)),
            tr(
                "All languages but English are model-translated, and not reviewed by native "
                "speakers. The guide is in English."
            ),
        ]
        tell(shell.window, Tone.INFO, f"pgpgui {__version__}", "\n\n".join(lines))

    keys = QKeySequence.StandardKey.HelpContents
    shell.actions.add(Action("guide", tr("&Guide"), guide, icon="help", shortcut=keys))
    shell.actions.add(Action("about", tr("&About pgpgui"), about))
