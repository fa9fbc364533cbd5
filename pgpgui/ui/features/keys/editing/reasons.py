"""Asking why something is revoked."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit, QWidget

from pgpgui.language import tr
from pgpgui.openpgp.packets.subpackets import Reason, ReasonCode
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import heading, hint, label


class Option(NamedTuple):
    code: ReasonCode
    text: str
    effect: str = ""


def key_reasons(*, only_hard: bool = False) -> list[Option]:
    soft = tr("Signatures that it has made until now stay good.")
    hard = tr("None of its signatures will count as good, however old.")
    options = [
        Option(ReasonCode.RETIRED, tr("It is no longer used"), soft),
        Option(ReasonCode.SUPERSEDED, tr("It was replaced by another"), soft),
        Option(ReasonCode.COMPROMISED, tr("It was compromised: someone else may have it"), hard),
        Option(ReasonCode.NONE, tr("No reason given"), hard),
    ]
    return [each for each in options if each.effect == hard] if only_hard else options


def identity_reasons() -> list[Option]:
    return [
        Option(ReasonCode.USER_ID_INVALID, tr("It is no longer valid")),
        Option(ReasonCode.NONE, tr("No reason given")),
    ]


class ReasonDialog(Dialog):
    """Enter cancels, since a revocation cannot be taken back."""

    def __init__(
        self, parent: QWidget, title: str, subject: str, text: str, options: Sequence[Option]
    ) -> None:
        super().__init__(parent, title, tr("Revoke"))
        self.body.addWidget(heading(subject))
        self.body.addWidget(label(text))
        self._reason = self.row(tr("&Reason:"), Choice((each.text, each) for each in options))
        if options[0].effect:
            effect = self.row("", hint(options[0].effect))
            self._reason.currentIndexChanged.connect(lambda at: effect.setText(options[at].effect))
        self._comment = self.row(tr("&Comment:"), QLineEdit())
        self._comment.setMaxLength(500)
        self._comment.setPlaceholderText(tr("Optional; everyone can read it"))
        self.cancel.setDefault(True)

    def allow_no_reason_only(self) -> None:
        """A PGP 2 signature has no room for a reason or a comment."""
        self._reason.setCurrentIndex(self._reason.count() - 1)
        self._reason.setEnabled(False)
        self.form.setRowVisible(self._comment, False)

    def reason(self) -> Reason:
        return Reason(self._reason.value().code, self._comment.text().strip())
