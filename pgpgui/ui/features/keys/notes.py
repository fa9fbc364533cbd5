"""A private note on a key."""

from PySide6.QtWidgets import QPlainTextEdit

from pgpgui.language import tr, tr_as
from pgpgui.operations.keys.housekeeping import note_problem, set_note
from pgpgui.operations.keys.listing import Entry
from pgpgui.store.fields import NOTE
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import heading, hint
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label


class _NoteDialog(Dialog):
    def __init__(self, shell: Shell, entry: Entry) -> None:
        super().__init__(shell.window, tr("Private note"), tr("Save"))
        self.note = QPlainTextEdit(tabChangesFocus=True)
        self.note.setPlainText(entry.mark(NOTE))
        self.note.setAccessibleName(tr_as("the user's note on a key", "Note"))
        self.note.setPlaceholderText(tr("For instance, where you met, or how you checked the key"))
        self.note.setMinimumHeight(140)
        self.body.addWidget(heading(key_label(entry)))
        self.body.addWidget(self.note, 1)
        advice = tr("It never leaves with the key. It is not encrypted, so put no passphrase here.")
        self.body.addWidget(hint(advice))

    def problem(self) -> str | None:
        return note_problem(self.note.toPlainText())


def edit_note(shell: Shell, entry: Entry) -> None:
    def save() -> None:
        note = dialog.note.toPlainText()
        shell.run("", lambda context: set_note(context, entry.fingerprint, note), writes=True)

    dialog = _NoteDialog(shell, entry)
    dialog.ask(save)
