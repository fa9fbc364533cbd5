"""The passphrase dialog that comes up for another program."""

from PySide6.QtCore import Qt

from pgpgui.language import fill, tr
from pgpgui.operations.context import Need, Question
from pgpgui.operations.programs.claims import Claim, Thing
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import Notice, Tone, hint
from pgpgui.ui.shell.passphrase import PassphraseDialog


def claimed(claim: Claim) -> str:
    """We have only the program's word for it."""
    sentences = {
        Thing.INPUT: tr("It gives no name for the content."),
        Thing.FILE: tr("It says that this is the file “{name}”."),
        Thing.COMMIT: tr("It says that this is the git commit “{name}”."),
        Thing.TAG: tr("It says that this is the git tag “{name}”."),
    }
    return fill(sentences[claim.thing], name=claim.shown)


class ProgramDialog(PassphraseDialog):
    """It has no parent, so that it shows even while the main window is minimised."""

    def __init__(self, question: Question, claim: Claim, *, can_remember: bool) -> None:
        super().__init__(None, question)  # type: ignore[arg-type]
        leads = {
            Need.SIGN: tr("A program asks to sign with your key."),
            Need.DECRYPT: tr("A program asks to decrypt a message."),
        }
        self.body.insertWidget(0, Notice(Tone.INFO, f"{leads[question.need]}\n{claimed(claim)}"))
        self._remember.setChecked(can_remember)
        if not can_remember and self._remember.parent():
            self.form.setRowVisible(self._remember, False)
            advice = tr("To be asked only once, keep pgpgui open and see Settings, under Programs.")
            self.body.addWidget(hint(advice))


def come_forward(dialog: Dialog) -> None:
    """The user is looking at another program, which now waits."""
    dialog.setWindowTitle("pgpgui")
    dialog.setWindowIcon(icon("pgpgui"))
    dialog.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
    dialog.setWindowFlag(Qt.WindowType.WindowStaysOnTopHint)
    dialog.ask()
    dialog.raise_()
    dialog.activateWindow()
