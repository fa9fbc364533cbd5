"""Asking for a key's passphrase, a message's password or a card's PIN."""

from PySide6.QtWidgets import QCheckBox, QWidget

from pgpgui.cards.pins import Pin
from pgpgui.cards.requests import PinWanted, explanation
from pgpgui.language import fill, tr, tr_count
from pgpgui.openpgp.text import grouped
from pgpgui.operations.context import Answer, Need, Question
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import NewSecret, SecretEdit
from pgpgui.ui.kit.widgets import Notice, Tone, heading, hint, label


class PassphraseDialog(Dialog):
    def __init__(self, parent: QWidget, question: Question) -> None:
        super().__init__(parent, tr("Passphrase"), tr("Unlock"))
        self._remember = QCheckBox(
            tr_count(
                "Remember for {count} &minute", "Remember for {count} &minutes", question.minutes
            )
        )
        self._keychain = QCheckBox(tr("&Keep in the system keychain"))
        self._new: NewSecret | None = None
        if question.pin:
            self._for_pin(question, question.pin)
        elif question.need is Need.PROTECT:
            self._for_new_subkey(question)
        elif question.key_name:
            self._for_key(question)
        else:
            self._for_password(question)
        self._secret.setFocus()

    def _for_key(self, question: Question) -> None:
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
            subkey = f"…{grouped(question.subkey[-8:])}"
            which = tr("{fingerprint}, its subkey {subkey}", fingerprint=which, subkey=subkey)
        self.body.addWidget(hint(which))
        self._secret = self.row(tr("&Passphrase:"), SecretEdit())
        self.row("", self._remember)
        self.row("", self._keychain).setEnabled(question.offers_keychain)
        if not question.offers_keychain:
            self._keychain.setText(tr("Keep in the system keychain (none was found)"))
        if question.is_retry:
            self.show_problem(tr("That passphrase is wrong. Try again."))

    def _for_password(self, question: Question) -> None:
        self.setWindowTitle(tr("Password"))
        self.body.addWidget(label(tr("Enter the password that this was encrypted with.")))
        self._secret = self.row(tr("&Password:"), SecretEdit())
        if question.is_retry:
            self.show_problem(tr("That password is wrong, or the message is damaged. Try again."))

    def _for_pin(self, question: Question, wanted: PinWanted) -> None:
        names = {
            Pin.USER: tr("&PIN:"),
            Pin.ADMIN: tr("Admin &PIN:"),
            Pin.RESET_CODE: tr("&Reset code:"),
        }
        uses = {
            Need.SIGN: tr("To sign as {name}"),
            Need.DECRYPT: tr("To decrypt with the key of {name}"),
            Need.CERTIFY: tr("To change a confirmation as {name}"),
            Need.CHANGE: tr("For the key of {name}"),
        }
        self.setWindowTitle(tr("Smart card"))
        self.body.addWidget(heading(wanted.lead))
        if wanted.key_name:
            self.body.addWidget(label(fill(uses[question.need], name=wanted.key_name)))
        self.body.addWidget(hint(explanation(wanted.pin)))
        self._secret = self.row(names[wanted.pin], SecretEdit())
        if question.minutes:
            self.row("", self._remember)
        if wanted.tries == 1:
            self.body.addWidget(Notice(Tone.BAD, wanted.tries_left, bold=True))
        else:
            self.body.addWidget(label(wanted.tries_left))
        self.show_problem(wanted.problem)

    def _for_new_subkey(self, question: Question) -> None:
        self.ok.setText(tr("Continue"))
        self.body.addWidget(heading(question.key_name))
        text = tr("The new subkey is kept here, not on the card. Choose its passphrase.")
        self.body.addWidget(label(text))
        unprotected = tr("Without a passphrase, anyone who gets your files can use the key.")
        self._new = NewSecret(self, tr("&Passphrase:"), unprotected)
        self._secret = self._new.first

    def problem(self) -> str | None:
        return self._new.problem() if self._new else None

    def answer(self) -> Answer:
        return Answer(self._secret.text(), self._remember.isChecked(), self._keychain.isChecked())
