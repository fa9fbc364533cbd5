"""With which key, and in which form, to sign files."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from pgpgui.language import tr, tr_as
from pgpgui.operations.messages.signing import Sign, Style, signed_name
from pgpgui.store.fields import ARMOR
from pgpgui.ui.features.messages.more_options import TermsRows, offer_more
from pgpgui.ui.features.messages.outputs import DestinationField, names
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import heading, hint
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.pickers import signer_choice


class SignDialog(Dialog):
    def __init__(self, shell: Shell, paths: Sequence[Path]) -> None:
        super().__init__(shell.window, tr("Sign"), tr("Sign"), width=620)
        self._shell, self._paths = shell, paths
        self.body.addWidget(heading(tr("Sign {files}", files=names(paths)), 1.1))
        self._signer = self.row(tr("Si&gn as:"), signer_choice(shell.listing))
        styles = (
            (tr("A separate signature, to send along with the file"), Style.DETACHED),
            (tr("One file that holds the content and the signature"), Style.INLINE),
            (tr("Clearsigned text, readable without any program"), Style.CLEARTEXT),
            (tr("A signed list of their checksums, for a release"), Style.CHECKSUMS),
        )
        self._style = self.row(tr_as("of a signature", "&Form:"), Choice(styles))
        self._armor = self.row("", QCheckBox(tr("Write as &text, to paste into mail (armor)")))
        self._armor.setChecked(shell.listing.setting(ARMOR))
        purposes = (
            (tr("Sign: it comes from me"), None),
            (tr("Timestamp: it existed at this time"), Style.TIMESTAMP),
            (tr("Countersign: I witness someone's signature"), Style.COUNTERSIGNATURE),
        )
        self._purpose: Choice[Style | None] = self.row(tr("&Purpose:"), Choice(purposes))
        self._meaning = self.row("", hint())
        self.form.setRowVisible(self._purpose, False)
        self.form.setRowVisible(self._meaning, False)
        self._terms = TermsRows(self)
        where = DestinationField(paths, lambda path: signed_name(path, self.request()))
        self.where = self.row(tr("Sa&ve as:"), where)
        offer_more(self, self._reveal)
        self._purpose.currentIndexChanged.connect(self._adjust)
        self._style.currentIndexChanged.connect(self._adjust)
        self._armor.toggled.connect(self._adjust)

    def _reveal(self) -> None:
        self.form.setRowVisible(self._purpose, True)
        self._terms.set_visible(True)
        self._purpose.setFocus()

    def _adjust(self) -> None:
        style = self.request().style
        meaning = {
            Style.TIMESTAMP: tr("It rests on your word and your clock, and claims no authorship."),
            Style.COUNTERSIGNATURE: tr(
                "For a separate signature, such as a .sig file. It is not checked here: "
                "verify it first."
            ),
        }.get(style, "")
        self._meaning.setText(meaning)
        self.form.setRowVisible(self._meaning, bool(meaning))
        self.form.setRowVisible(self._style, not meaning)
        self._armor.setEnabled(style not in (Style.CLEARTEXT, Style.CHECKSUMS))
        self.where.set_sources(self._paths[:1] if style is Style.CHECKSUMS else self._paths)

    def problem(self) -> str | None:
        return self._terms.problem(self._shell.context.now())

    def request(self) -> Sign:
        style = self._purpose.value() or self._style.value()
        return Sign(self._signer.value(), style, self._armor.isChecked(), self._terms.value())
