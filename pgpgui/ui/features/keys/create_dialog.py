"""What a new key needs to know."""

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from pgpgui.language import tr
from pgpgui.openpgp.cert import families
from pgpgui.openpgp.cert.generate import PROFILES, Profile
from pgpgui.operations.keys.creating import NewKey, user_id_problem
from pgpgui.ui.features.keys.algorithm_notes import audience
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice, ExpiryField, NewSecret
from pgpgui.ui.kit.fold import more_options
from pgpgui.ui.kit.widgets import hint, label, left_to_right


def _kinds() -> list[tuple[str, Profile]]:
    return [
        (tr("Curve25519 (recommended)"), PROFILES["default"]),
        *((name, Profile(4, name)) for name in families.CLASSIC),
        (tr("Ed25519, X25519 (version 6)"), PROFILES["rfc9580"]),
        (tr("Ed448, X448 (version 6)"), Profile(6, families.CURVE448)),
        (tr("ML-DSA-65, ML-KEM-768 (post-quantum, version 6)"), PROFILES["rfc9980"]),
    ]


class NewKeyDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("New key"), tr("Create"))
        self.body.addWidget(label(tr("People will see this name and address on your key.")))
        self._name = self.row(tr("&Name:"), QLineEdit())
        self._email = self.row(tr("&E-mail:"), left_to_right(QLineEdit()))
        unprotected = tr("Without a passphrase, anyone who gets your files can use the key.")
        self._passphrase = NewSecret(self, tr("&Passphrase:"), unprotected)
        self._expiry = self.row(tr("E&xpires:"), ExpiryField())
        first_option = self.form.rowCount()
        self._kind = self.row(tr("&Kind:"), Choice(_kinds()))
        self._kind.setMaxVisibleItems(self._kind.count())
        self._audience = self.row("", hint())
        self._only_certifies = self.row("", QCheckBox(tr("The primary key only &certifies")))
        apart = tr("Separate subkeys sign and encrypt, so the primary key can be kept offline.")
        self.row("", hint(apart))
        more_options(self, first_option)
        self.body.addWidget(hint(tr("A forgotten passphrase cannot be recovered by anyone.")))
        self.body.addStretch()
        self._kind.currentIndexChanged.connect(lambda: self._explain())
        self._explain()
        self._name.setFocus()

    def _explain(self) -> None:
        profile = self._kind.value()
        self._audience.setText(audience(profile.version, profile.family))

    def problem(self) -> str | None:
        return user_id_problem(self._name.text(), self._email.text()) or self._passphrase.problem()

    def request(self) -> NewKey:
        return NewKey(
            self._name.text(),
            self._email.text(),
            self._passphrase.text(),
            self._expiry.value(),
            self._kind.value(),
            self._only_certifies.isChecked(),
        )
