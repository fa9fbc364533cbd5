"""The rows that the Sign and Encrypt dialogs keep behind "More options"."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.messages.terms import Terms
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import ExpiryField
from pgpgui.ui.kit.widgets import Step


def offer_more(dialog: Dialog, reveal: Callable[[], object]) -> None:
    """The rows never fold away again, so that no choice is in force unseen."""

    def show() -> None:
        reveal()
        button.hide()

    button = dialog.add_step(Step(tr("More &options"), show), closes=False)


class TermsRows:
    """Hidden at first."""

    def __init__(self, dialog: Dialog) -> None:
        self._form = dialog.form
        self._expiry = dialog.row(tr("Signature e&xpires:"), ExpiryField(None))
        self._policy = dialog.row(tr("Po&licy URL:"), QLineEdit())
        self._policy.setPlaceholderText(tr("Where the rules by which you sign are published"))
        self._notations = dialog.row(tr("Notat&ions:"), QPlainTextEdit())
        self._notations.setPlaceholderText(tr("name@example.org=value, one to a line"))
        self._notations.setTabChangesFocus(True)
        self._notations.setFixedHeight(3 * dialog.fontMetrics().lineSpacing())
        self.set_visible(False)

    def set_visible(self, visible: bool) -> None:
        for field in (self._expiry, self._policy, self._notations):
            self._form.setRowVisible(field, visible)

    def value(self) -> Terms:
        lines = map(str.strip, self._notations.toPlainText().splitlines())
        return Terms(self._expiry.value(), self._policy.text().strip(), tuple(filter(None, lines)))

    def problem(self, now: int) -> str | None:
        try:
            self.value().subpackets(now)
        except PgpError as error:
            return str(error)
        return None
