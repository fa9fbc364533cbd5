"""Who can open it, and how it is written."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QHBoxLayout

from pgpgui.language import tr, tr_as
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.text import readable
from pgpgui.operations.context import Context
from pgpgui.operations.messages.encrypting import (
    Addressee,
    Encrypt,
    check_recipients,
    encrypted_name,
)
from pgpgui.operations.messages.terms import NO_TERMS
from pgpgui.store.fields import ARMOR, ENCRYPT_TO_SELF, PGP_ENDING, SIGN_WHEN_ENCRYPTING
from pgpgui.ui.features.messages.more_options import TermsRows, offer_more
from pgpgui.ui.features.messages.outputs import DestinationField
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice, NewSecret
from pgpgui.ui.kit.widgets import Notice, Tone, clear, column, heading, literal
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label
from pgpgui.ui.views.pickers import signer_choice
from pgpgui.ui.views.recipients import RecipientPicker

_PART_SIZES = (10, 50, 500, 4000)  # In kB. A file's kind is told from its first 4 MiB.


class EncryptDialog(Dialog):
    """`subject` says what is being encrypted. Without `paths` it is text, always armored."""

    def __init__(
        self,
        shell: Shell,
        subject: str,
        preset: Iterable[Addressee] = (),
        paths: Sequence[Path] = (),
    ) -> None:
        super().__init__(shell.window, tr("Encrypt"), tr("Encrypt"), width=660)
        self._shell, listing = shell, shell.listing
        self._me, self._obstacle = listing.own_recipient, ""
        self.body.addWidget(heading(subject, 1.1))
        self._recipients = self.row(
            tr_as("the recipients", "&For:"), RecipientPicker(shell, preset)
        )
        self._for_me = self.row("", QCheckBox(tr("Also for me (you have no key that can encrypt)")))
        self._for_me.setEnabled(self._me is not None)
        if self._me:
            me = literal(key_label(self._me, short=True))
            self._for_me.setText(tr("Also for &me: {name}", name=me))
            self._for_me.setChecked(listing.setting(ENCRYPT_TO_SELF))
        self._by_password = self.row("", QCheckBox(tr("Also for anyone who has a pass&word")))
        self._password = NewSecret(self, tr("&Password:"))
        modern = tr("&Stronger protection of the password (GnuPG cannot open it)")
        self._modern = self.row("", QCheckBox(modern))
        self._add_signing()
        self._hide = self.row("", QCheckBox(tr("&Hide who the recipients are")))
        self._add_output(paths)
        self._remarks = column()
        self.body.addLayout(self._remarks)
        self.body.addStretch()
        self._recipients.changed.connect(self._check)
        self._for_me.toggled.connect(self._remark)
        self._by_password.toggled.connect(self._remark)
        self._sign.toggled.connect(self._remark)
        self._signer.currentIndexChanged.connect(self._remark)
        self._recipients.setFocus()
        self._check()

    def _add_signing(self) -> None:
        listing = self._shell.listing
        self._sign, self._signer = QCheckBox(tr("Si&gn as:")), signer_choice(listing)
        self._signer.setAccessibleName(tr("Key to sign with"))
        self._sign.setChecked(bool(listing.signers) and listing.setting(SIGN_WHEN_ENCRYPTING))
        self._signer.setEnabled(self._sign.isChecked())
        self._sign.toggled.connect(self._signer.setEnabled)
        row = QHBoxLayout()
        row.addWidget(self._sign)
        row.addWidget(self._signer, 1)
        self.form.addRow("", row)
        self.form.setRowVisible(row, bool(listing.signers))

    def _add_output(self, paths: Sequence[Path]) -> None:
        listing = self._shell.listing
        self._armor = self.row("", QCheckBox(tr("Write as &text, to paste into mail (armor)")))
        self._armor.setChecked(listing.setting(ARMOR) or not paths)
        self._pgp = self.row("", QCheckBox(tr("E&nd the name with .pgp")))
        self._pgp.setChecked(listing.setting(PGP_ENDING))
        self._archive = self.row("", QCheckBox(tr("Put them all into one &archive")))
        self.form.setRowVisible(self._archive, len(paths) > 1)
        self._add_more(paths)
        self.where = DestinationField(paths, lambda path: encrypted_name(path, self.request()))
        self.row(tr("Sa&ve as:"), self.where)
        for field in (self._armor, self._pgp, self.where):
            self.form.setRowVisible(field, bool(paths))
        self._armor.toggled.connect(self.where.refresh)
        self._pgp.toggled.connect(self.where.refresh)
        self._archive.toggled.connect(lambda on: self.where.set_sources(paths[:1] if on else paths))

    def _add_more(self, paths: Sequence[Path]) -> None:
        def reveal() -> None:
            self.form.setRowVisible(self._eyes_only, True)
            self.form.setRowVisible(self._parts, bool(paths))
            self._terms.set_visible(self._sign.isChecked())
            self._sign.toggled.connect(self._terms.set_visible)
            self._eyes_only.setFocus()

        def split() -> None:
            self._armor.setEnabled(not self._parts.value())
            self._armor.setChecked(self._armor.isChecked() or bool(self._parts.value()))
            self._remark()

        eyes_only = tr("For their &eyes only: ask that it be shown and not saved")
        self._eyes_only = self.row("", QCheckBox(eyes_only))
        sizes = [(tr("Texts of up to {size} kB", size=size), 1000 * size) for size in _PART_SIZES]
        self._parts = self.row(tr("Split into parts:"), Choice([(tr("No"), 0), *sizes]))
        self.form.setRowVisible(self._eyes_only, False)
        self.form.setRowVisible(self._parts, False)
        self._terms = TermsRows(self)
        self._eyes_only.toggled.connect(self._remark)
        self._parts.currentIndexChanged.connect(split)
        offer_more(self, reveal)

    def _check(self) -> None:
        chosen, self._obstacle = self._recipients.chosen, ""

        def check(context: Context) -> None:
            check_recipients(context, chosen)

        def failed(error: PgpError) -> None:
            if chosen == self._recipients.chosen:
                self._obstacle = readable(error)
                self._remark()

        if chosen:
            self._shell.run("", check, legacy=True, owner=self, failed=failed)
        self._remark()

    def _remark(self) -> None:
        by_password = self._by_password.isChecked()
        self._password.set_visible(by_password)
        self.form.setRowVisible(self._modern, by_password)
        self.show_problem(None)
        clear(self._remarks)
        known = self._shell.listing.entries
        held = (each for each in self._addressees() if each.fingerprint in known)
        chosen = [(known[each.fingerprint], each.user_id) for each in held]
        remarks = [(Tone.BAD, self._obstacle)] if self._obstacle else []
        if chosen and not by_password and all(entry.has_secret for entry, _ in chosen):
            remarks.append((Tone.INFO, tr("Only you will be able to open it: nobody else can.")))
        if chosen and not by_password and not any(entry.has_secret for entry, _ in chosen):
            remarks.append((Tone.WARNING, tr("You will not be able to open it yourself.")))
        if not all(entry.validity(name).is_confirmed for entry, name in chosen):
            text = tr("A key that is not confirmed may belong to someone other than it says.")
            remarks.append((Tone.INFO, text))
        signer = known.get(self._signer.value()) if self._sign.isChecked() else None
        if signer and signer.summary.version == 6 and any(e.summary.version < 6 for e, _ in chosen):
            text = tr("GnuPG cannot open what is signed with a version 6 key such as this one.")
            remarks.append((Tone.WARNING, text))
        if self._eyes_only.isChecked():
            text = tr("“Eyes only” suits text, and is a mere request: a reader can still keep it.")
            remarks.append((Tone.INFO, text))
        if self._parts.value():
            remarks.append((Tone.WARNING, tr("pgpgui joins the parts again; GnuPG cannot.")))
        for tone, text in remarks:
            self._remarks.addWidget(Notice(tone, text))

    def _addressees(self) -> tuple[Addressee, ...]:
        chosen, me = self._recipients.chosen, self._me
        if me and self._for_me.isChecked() and all(e.fingerprint != me.fingerprint for e in chosen):
            return *chosen, Addressee(me.fingerprint)
        return chosen

    def problem(self) -> str | None:
        if self._obstacle:
            return tr("Remove the recipient whose key cannot be used, or import a newer copy.")
        if self._sign.isChecked() and (problem := self._terms.problem(self._shell.context.now())):
            return problem
        if self._by_password.isChecked():
            missing = None if self._password.text() else tr("Enter the password.")
            return self._recipients.problem() or missing or self._password.problem()
        nobody = None if self._addressees() else tr("Choose a recipient, or a password.")
        return self._recipients.problem() or nobody

    @property
    def chosen(self) -> list[str]:
        return [each.fingerprint for each in self._recipients.chosen]

    def request(self) -> Encrypt:
        by_password = self._by_password.isChecked()
        return Encrypt(
            self._addressees(),
            self._password.text() if by_password else "",
            self._signer.value() if self._sign.isChecked() else None,
            self._armor.isChecked(),
            self._hide.isChecked(),
            by_password and self._modern.isChecked(),
            pgp_ending=self._pgp.isChecked(),
            one_archive=self._archive.isChecked(),
            terms=self._terms.value() if self._sign.isChecked() else NO_TERMS,
            eyes_only=self._eyes_only.isChecked(),
            part_size=self._parts.value(),
        )
