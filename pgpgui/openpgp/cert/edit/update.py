"""Every repair at once, for a key that must be fit for use afterwards."""

from pgpgui.language import tr
from pgpgui.openpgp.cert.edit import health, preferences, subkeys
from pgpgui.openpgp.cert.edit.draft import CannotEdit, Edit
from pgpgui.openpgp.cert.edit.expiry import live_subkeys
from pgpgui.openpgp.cert.edit.health import Ailment
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.secrets import Unlock
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.subpackets import KeyFlags


def update(view: CertView, unlock: Unlock, *, signing_only: bool, adding: bool) -> Cert:
    """`adding` allows advertising algorithms and features that the key did not list before."""
    edit, lead = Edit(view, unlock), tr("Cannot update the key of {name}.", name=view.name)
    if edit.view.status in (Status.REVOKED, Status.INVALID):
        raise CannotEdit(f"{lead} {edit.view.primary.complaint}")
    if not view.policy.allows_writing_with(view.cert.key):
        weakness = view.policy.key_weakness(view.cert.key)
        raise CannotEdit(f"{lead} {weakness} " + tr("Make a new key."))
    health.repair(edit, set(Ailment) - {Ailment.OLD_PREFERENCES, Ailment.NO_ENCRYPTION})
    preferences.modernise(edit, adding=adding)

    edit = Edit(CertView(edit.finish(), view.policy, view.time), unlock)
    if edit.view.status == Status.EXPIRED:
        edit.require_changeable()  # Says why it could not be renewed.
    held = [key for key in (edit.view.primary, *live_subkeys(edit.view)) if key.secret]
    for use in (KeyFlags.SIGN,) if signing_only else (KeyFlags.SIGN, KeyFlags.ENCRYPT):
        if not any(key.flags & use for key in held):
            subkeys.add_subkey(edit, use, health.renewal_date(view))
    return edit.finish()
