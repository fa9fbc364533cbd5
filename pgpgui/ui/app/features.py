"""Every feature of the window, in the order in which they add to it."""

from pgpgui.ui.features.backup import actions as backup
from pgpgui.ui.features.exchange import actions as exchange
from pgpgui.ui.features.help import actions as help
from pgpgui.ui.features.intake import routing as intake
from pgpgui.ui.features.keys import creating, deleting, exporting, housekeeping
from pgpgui.ui.features.keys.editing import actions as editing
from pgpgui.ui.features.messages import encrypting, signing
from pgpgui.ui.features.messages.mail import actions as mail
from pgpgui.ui.features.messages.text import actions as text
from pgpgui.ui.features.settings import dialog as settings
from pgpgui.ui.features.trust import actions as trust
from pgpgui.ui.features.trust.inspector import actions as inspector

FEATURES = [
    feature.install
    for feature in (
        *(creating, intake, exporting, deleting, encrypting, signing, settings, help),
        *(editing, backup, housekeeping, trust, inspector, text, mail, exchange),
    )
]
