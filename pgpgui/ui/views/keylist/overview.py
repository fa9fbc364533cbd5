"""The plain facts about a key."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QWidget

from pgpgui.language import tr, tr_as
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.text import grouped, hexadecimal
from pgpgui.ui.kit import words
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import Notice, Step, Tone, badge, fixed_font, hint, icon_button, label
from pgpgui.ui.shell.hooks import Detail
from pgpgui.ui.views.key_names import fingerprint_lines
from pgpgui.ui.views.keylist.model import state_of

_TICK_MILLISECONDS = 1500


def _secret(detail: Detail) -> str:
    secrets = [secret for secret in detail.view.cert.secrets if not secret.is_stub]
    if any(key.is_on_card for key in detail.view.keys):
        return tr("Partly on a smart card, partly here") if secrets else tr("On a smart card")
    if not secrets:
        return tr("Not on this computer")
    if not detail.view.primary.has_real_secret:
        return tr("Subkeys only; the primary key is kept elsewhere")
    if all(secret.is_protected for secret in secrets):
        return tr("Here, protected by a passphrase")
    return tr("Here, without a passphrase")


def _uses(detail: Detail) -> str:
    view, live = detail.view, [key for key in detail.view.keys if key.status == Status.VALID]
    encrypts, signs = any(key.can_encrypt for key in live), any(key.can_sign for key in live)
    if not (encrypts or signs) or view.status != Status.VALID:
        return tr_as("what a key is good for", "Nothing new")
    if encrypts and signs:
        return tr_as("what a key is good for", "Encrypting, signing")
    if encrypts:
        return tr_as("what a key is good for", "Encrypting")
    return tr_as("what a key is good for", "Signing")


def _copyable(shown: str, action: str) -> QWidget:
    """Digits, and a button that copies them without the spaces and then shows a tick."""

    def copy() -> None:
        QGuiApplication.clipboard().setText("".join(shown.split()))
        button.setIcon(icon("good"))
        QTimer.singleShot(_TICK_MILLISECONDS, button, lambda: button.setIcon(icon("copy")))

    made, digits = QWidget(), label(shown, wrap=False, selectable=True)
    digits.setFont(fixed_font())
    button = icon_button(Step(action, copy, "copy"))
    row = QHBoxLayout(made)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(digits)
    row.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
    row.addStretch()
    return made


def overview(detail: Detail) -> QWidget:
    entry, view = detail
    made = QWidget()
    form = FormLayout(made)
    form.setContentsMargins(0, 0, 0, 0)
    form.setHorizontalSpacing(14)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    if complaint := view.primary.complaint:
        tone = Tone.WARNING if view.status == Status.EXPIRED else Tone.BAD
        form.addRow(Notice(tone, complaint))
    fingerprint = _copyable(fingerprint_lines(entry.fingerprint), tr("Copy the fingerprint"))
    key_id = _copyable(grouped(hexadecimal(view.cert.key.key_id)), tr("Copy the key ID"))
    kind = tr(
        "{algorithm}, version {version}",
        algorithm=entry.summary.algorithm,
        version=entry.summary.version,
    )
    rows = (
        (tr("E-mail"), entry.email),
        (tr("Status"), badge(state_of(entry))),
        (tr("Identity"), badge(words.validity_badge(entry.validity()))),
        (tr("Fingerprint"), fingerprint),
        (tr("Key ID"), key_id),
        (tr("Created"), words.local_day(entry.summary.created)),
        (tr("Expires"), words.expiry(entry.summary.expires)),
        (tr("Good for"), _uses(detail)),
        (tr("Kind"), kind),
        (tr("Secret key"), _secret(detail)),
    )
    for name, value in rows:
        if value:
            caption = hint(name)
            caption.setWordWrap(False)
            form.addRow(caption, label(value, selectable=True) if isinstance(value, str) else value)
    return made
