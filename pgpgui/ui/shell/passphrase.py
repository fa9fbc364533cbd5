"""Asking for a key's passphrase or a message's password."""

from PySide6.QtWidgets import QCheckBox, QWidget

from pgpgui.openpgp.text import grouped
from pgpgui.operations.context import Answer, Need, Question
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import SecretEdit
from pgpgui.ui.kit.widgets import heading, hint, label
from pgpgui.ui.kit.words import tr


class PassphraseDialog(Dialog):
    def __init__(self, parent: QWidget, question: Question) -> None:
        is_key = bool(question.key_name)
        super().__init__(parent, tr("Passphrase") if is_key else tr("Password"), tr("Unlock"))
        self._remember = QCheckBox(tr("Remember for {} &minutes").format(question.minutes))
        self._keychain = QCheckBox(tr("&Keep in the system keychain"))
        if is_key:
            leads = {
                Need.SIGN: tr("To sign, enter the passphrase of your key"),
                Need.DECRYPT: tr("To decrypt, enter the passphrase of your key"),
                Need.CERTIFY: tr("To change a confirmation, enter the passphrase of your key"),
                Need.CHANGE: tr("To go on, enter the present passphrase of your key"),
            }
            self.body.addWidget(label(leads[question.need]))
            self.body.addWidget(heading(question.key_name))
            which = grouped(question.fingerprint)
            if question.subkey:
                which += tr(", its subkey …{}").format(grouped(question.subkey[-8:]))
            self.body.addWidget(hint(which))
        else:
            self.body.addWidget(label(tr("Enter the password that this was encrypted with.")))
        self._secret = self.row(tr("&Passphrase:") if is_key else tr("&Password:"), SecretEdit())
        self._secret.setFocus()
        if is_key:
            self.row("", self._remember)
            self.row("", self._keychain).setEnabled(question.offers_keychain)
            if not question.offers_keychain:
                self._keychain.setText(tr("Keep in the system keychain (none was found)"))
        if question.is_retry and is_key:
            self.show_problem(tr("That passphrase is wrong. Try again."))
        elif question.is_retry:
            self.show_problem(tr("That password is wrong, or the message is damaged. Try again."))

    def answer(self) -> Answer:
        return Answer(self._secret.text(), self._remember.isChecked(), self._keychain.isChecked())
