"""What to know before choosing an algorithm for a key or subkey."""

from pgpgui.language import tr
from pgpgui.openpgp.cert import families


def audience(version: int, family: str, *, is_subkey: bool = False) -> str:
    """Who can use such a key. For a subkey, old programs also depend on the primary key."""
    if family.startswith("ML-"):
        return tr(
            "Meant to withstand quantum computers. Few programs can use it yet, and GnuPG cannot."
        )
    if version == 6 or family == families.CURVE448:
        return tr("Only for people with pgpgui, Sequoia or the like; GnuPG cannot use it.")
    if family == "RSA 2048":
        return tr("GnuPG can use it. Choose so small a key only where it is prescribed.")
    if family.startswith("RSA") and not is_subkey:
        return tr("Larger and slower, but even people with GnuPG 1.4 can use it.")
    if family.startswith("brainpool"):
        return tr("People with GnuPG 2.2 can use it; some other programs cannot.")
    return tr("People with GnuPG 2.2 or any other current program can use it.")
