"""The overview's list of what is wrong with a key."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pgpgui.language import tr
from pgpgui.openpgp.cert.edit import health
from pgpgui.openpgp.cert.edit.health import Ailment, Finding
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.store.fields import BACKED_UP
from pgpgui.ui.features.keys.editing.identities import add_user_id
from pgpgui.ui.features.keys.editing.workflow import run_edit
from pgpgui.ui.kit.widgets import Notice, Step, Tone, badge, column, heading
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.hooks import Detail
from pgpgui.ui.shell.shell import Shell

_SHOWN = 12
_MILD = (Ailment.NO_USER_ID, Ailment.NO_ENCRYPTION, Ailment.OLD_PREFERENCES)


def _steps(shell: Shell, view: CertView, finding: Finding) -> list[Step]:
    ailment = finding.ailment
    if ailment == Ailment.NO_USER_ID and view.cert.has_secret:
        return [Step(tr("Add user ID…"), partial(add_user_id, shell, view))]
    if ailment == Ailment.WEAK_PRIMARY and view.cert.has_secret:
        return [Step(tr("Make a new key…"), shell.actions["new-key"].trigger)]
    if finding.repair is None:
        return []
    text, done = {
        Ailment.EXPIRY: (tr("Renew for three years"), tr("The key was renewed.")),
        Ailment.SUBKEY_EXPIRY: (tr("Renew the subkey"), tr("The subkey was renewed.")),
        Ailment.WEAK_SUBKEY: (tr("Replace the subkey"), tr("The subkey was replaced.")),
        Ailment.NO_ENCRYPTION: (tr("Add one"), tr("The subkey was added.")),
        Ailment.WEAK_SELF_SIGNATURE: (tr("Sign it again"), tr("The key was signed again.")),
        Ailment.NO_BACK_SIGNATURE: (tr("Sign the subkey"), tr("The subkey was signed.")),
        Ailment.OLD_PREFERENCES: (tr("Update them"), tr("The preferences were updated.")),
        Ailment.OLD_PROTECTION: (tr("Protect it better"), tr("The key is better protected now.")),
    }[ailment]
    public = ailment != Ailment.OLD_PROTECTION
    title = tr("Repairing the key")
    return [Step(text, partial(run_edit, shell, view, title, finding.repair, done, public=public))]


def health_section(shell: Shell, detail: Detail) -> QWidget | None:
    entry, view = detail
    notices: list[QWidget] = []
    for finding in health.examine(view)[:_SHOWN]:
        steps = _steps(shell, view, finding)
        if steps or finding.ailment != Ailment.EXPIRY or view.status != Status.EXPIRED:
            tone = Tone.INFO if finding.ailment in _MILD else Tone.WARNING
            notices.append(Notice(tone, finding.sentence, steps))  # Else the overview has said so.
    if entry.summary.has_real_secret and not entry.mark(BACKED_UP):
        text = tr("The secret key has no backup. If this computer is lost, so is the key.")
        back_up = Step(tr("Back up…"), lambda: shell.actions["back-up-key"].trigger(), "backup")
        notices.append(Notice(Tone.WARNING, text, [back_up]))
    if not notices and view.status != Status.VALID:
        return None
    made = QWidget()
    layout = column(made)
    layout.addWidget(heading(tr("Health")))
    for widget in notices or [badge(Badge("good", tr("Nothing is wrong with this key.")))]:
        layout.addWidget(widget)
    return made
