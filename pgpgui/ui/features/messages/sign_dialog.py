"""With which key, and in which form, to sign files."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from pgpgui.operations.messages.signing import Sign, Style, signed_name
from pgpgui.store.fields import ARMOR
from pgpgui.ui.features.messages.outputs import DestinationField, names
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import heading
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.pickers import signer_choice


class SignDialog(Dialog):
    def __init__(self, shell: Shell, paths: Sequence[Path]) -> None:
        super().__init__(shell.window, tr("Sign"), tr("Sign"), width=620)
        self._paths = paths
        self.body.addWidget(heading(tr("Sign {}").format(names(paths)), 1.1))
        self._signer = self.row(tr("Si&gn as:"), signer_choice(shell.listing))
        styles = (
            (tr("A separate signature, to send along with the file"), Style.DETACHED),
            (tr("One file that holds the content and the signature"), Style.INLINE),
            (tr("Clearsigned text, readable without any program"), Style.CLEARTEXT),
            (tr("A signed list of their checksums, for a release"), Style.CHECKSUMS),
        )
        self._style = self.row(tr("&Form:"), Choice(styles))
        self._armor = self.row("", QCheckBox(tr("Write as &text, to paste into mail (armor)")))
        self._armor.setChecked(shell.listing.setting(ARMOR))
        where = DestinationField(paths, lambda path: signed_name(path, self.request()))
        self.where = self.row(tr("Sa&ve as:"), where)
        self._style.currentIndexChanged.connect(self._adjust)
        self._armor.toggled.connect(self._adjust)

    def _adjust(self) -> None:
        style = self._style.value()
        self._armor.setEnabled(style in (Style.DETACHED, Style.INLINE))
        self.where.set_sources(self._paths[:1] if style is Style.CHECKSUMS else self._paths)

    def request(self) -> Sign:
        return Sign(self._signer.value(), self._style.value(), self._armor.isChecked())
