"""What a new key needs to know."""

from PySide6.QtWidgets import QLineEdit, QWidget

from pgpgui.operations.keys.creating import NewKey, user_id_problem
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice, ExpiryField, NewSecret
from pgpgui.ui.kit.widgets import hint, label
from pgpgui.ui.kit.words import tr


def _kinds() -> dict[str, tuple[str, str]]:
    """For each profile, its name and who can use such a key."""
    return {
        "default": (
            tr("Standard (recommended)"),
            tr("Curve25519. People with GnuPG 2.2 or any other current program can use it."),
        ),
        "rfc4880": (
            tr("For old programs"),
            tr("RSA 3072. Larger and slower, but even people with GnuPG 1.4 can use it."),
        ),
        "rfc9580": (
            tr("Newest standard"),
            tr("Version 6. Only for people with pgpgui, Sequoia or the like; GnuPG cannot use it."),
        ),
        "rfc9980": (
            tr("Post-quantum"),
            tr(
                "Version 6 with ML-DSA and ML-KEM, meant to withstand quantum computers. Few "
                "programs can use it yet, and GnuPG cannot."
            ),
        ),
    }


class NewKeyDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("New key"), tr("Create"))
        self.body.addWidget(label(tr("People will see this name and address on your key.")))
        self._name = self.row(tr("&Name:"), QLineEdit())
        self._email = self.row(tr("&E-mail:"), QLineEdit())
        unprotected = tr("Without a passphrase, anyone who gets your files can use the key.")
        self._passphrase = NewSecret(self, tr("&Passphrase:"), unprotected)
        self._expiry = self.row(tr("E&xpires:"), ExpiryField())
        kinds = _kinds()
        options = ((name, profile) for profile, (name, _) in kinds.items())
        self._kind = self.row(tr("&Kind:"), Choice(options))
        audience = self.row("", hint(kinds["default"][1]))
        self._kind.currentIndexChanged.connect(
            lambda: audience.setText(kinds[self._kind.value()][1])
        )
        self.body.addWidget(hint(tr("A forgotten passphrase cannot be recovered by anyone.")))
        self._name.setFocus()

    def problem(self) -> str | None:
        return user_id_problem(self._name.text(), self._email.text()) or self._passphrase.problem()

    def request(self) -> NewKey:
        return NewKey(
            self._name.text(),
            self._email.text(),
            self._passphrase.text(),
            self._expiry.value(),
            self._kind.value(),
        )
