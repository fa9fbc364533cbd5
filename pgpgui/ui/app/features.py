"""Every feature of the window.

The order here is that of the settings pages, of the buttons in an empty keyring, under a verdict
and after an import, and of the claims on a dropped file.
"""

from pgpgui.ui.features.backup import actions as backup
from pgpgui.ui.features.cards import actions as cards
from pgpgui.ui.features.exchange import (
    dragging,
    finding,
    gnupg,
    network_settings,
    publishing,
    refreshing,
    sharing,
    web_key_directory,
)
from pgpgui.ui.features.help import actions as help
from pgpgui.ui.features.intake import routing
from pgpgui.ui.features.keys import (
    creating,
    deleting,
    exporting,
    first_steps,
    housekeeping,
    importing,
    jobs,
)
from pgpgui.ui.features.keys.editing import actions as editing
from pgpgui.ui.features.messages import encrypting, signing
from pgpgui.ui.features.messages.mail import actions as mail
from pgpgui.ui.features.messages.opening import actions as opening
from pgpgui.ui.features.messages.text import actions as text
from pgpgui.ui.features.programs import actions as programs
from pgpgui.ui.features.settings import dialog as settings
from pgpgui.ui.features.trust import actions as trust
from pgpgui.ui.features.trust.inspector import actions as inspector

FEATURES = [
    settings.install,
    routing.install,
    help.install,
    # Keys
    creating.install,
    importing.install,
    exporting.install,
    editing.install,
    housekeeping.install,
    deleting.install,
    jobs.install,
    # Backup
    backup.install,
    # Trust
    trust.install,
    inspector.install,
    # Messages
    encrypting.install,
    signing.install,
    opening.install,
    text.install,
    mail.install,
    # Exchange
    gnupg.install,
    finding.install,
    refreshing.install,
    network_settings.install,
    sharing.install,
    dragging.install,
    publishing.install,
    web_key_directory.install,
    # Cards
    cards.install,
    # Other programs
    programs.install,
    # Last, since it watches the action that shares a key.
    first_steps.install,
]
