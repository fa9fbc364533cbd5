"""Every feature of the window, in the order in which they add to it."""

from pgpgui.ui import (
    backup,
    creating,
    deleting,
    editing,
    encrypting,
    exchange,
    exporting,
    help,
    housekeeping,
    inspector,
    intake,
    mail,
    settings,
    signing,
    text,
    trust,
)

FEATURES = [
    feature.install
    for feature in (
        *(creating, intake, exporting, deleting, encrypting, signing, settings, help),
        *(editing, backup, housekeeping, trust, inspector, text, mail, exchange),
    )
]
