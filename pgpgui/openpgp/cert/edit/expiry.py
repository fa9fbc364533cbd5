"""Changing when a key and its subkeys expire."""

import math

from pgpgui.language import tr
from pgpgui.openpgp.cert.edit.draft import CannotEdit, Edit
from pgpgui.openpgp.cert.generate import expiry
from pgpgui.openpgp.cert.model import Subject
from pgpgui.openpgp.cert.states import DAY, KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.subpackets import KeyFlags

WARNING_TIME = 30 * DAY


def live_subkeys(view: CertView) -> list[KeyState]:
    """Those that are valid, or that were until about the day on which the key expired."""
    end = view.primary.expires
    cut_off = end - DAY if end and end <= view.time else view.time
    usable = (key for key in view.subkeys if key.status in (Status.VALID, Status.EXPIRED))
    return [key for key in usable if not key.is_expired(cut_off)]


def last_to_expire(view: CertView, use: KeyFlags) -> KeyState | None:
    """The key or subkey on which this use depends in the end, even if it has expired."""

    def end_then_creation(key: KeyState) -> tuple[float, int]:
        return math.inf if key.expires is None else key.expires, key.public.created

    able = [k for k in view.keys if k.flags & use and k.status in (Status.VALID, Status.EXPIRED)]
    return max(able, key=end_then_creation, default=None)


def due_for_renewal(view: CertView) -> KeyState | None:
    """The primary key, or else a subkey that nothing can stand in for, if its end is near."""
    if view.status not in (Status.VALID, Status.EXPIRED):
        return None
    needed = (last_to_expire(view, use) for use in (KeyFlags.ENCRYPT, KeyFlags.SIGN))
    for key in filter(None, (view.primary, *needed)):
        if key.expires and abs(key.expires - view.time) <= WARNING_TIME:
            return key
    return None


def _set(edit: Edit, subject: Subject, key: PublicKey, expires: int | None) -> None:
    edit.restate(subject, *expiry(key, expires), without=[sub.KEY_LIFETIME])
    edit.make_lasting(subject)


def set_expiry(edit: Edit, expires: int | None, *, with_subkeys: bool = True) -> None:
    """Subkeys are only ever extended: none can outlast the key in any case."""
    edit.require_changeable()
    view, key = edit.view, edit.cert.key
    valid = [state for state in view.user_ids if state.status == Status.VALID]
    names = valid or [state for state in view.user_ids if state.status == Status.EXPIRED]
    photos = [s for s in view.identities if s.status == Status.VALID and not s.identity.is_user_id]
    for state in (*names, *photos):
        old = state.binding
        has_own_end = old and (old.get(sub.KEY_LIFETIME) or old.expires)
        if key.version < 6 or has_own_end:  # Version 6 states it in the direct-key signature.
            _set(edit, state.identity, key, expires)
    if view.general_signature or not names:
        _set(edit, None, key, expires)
    if view.user_ids and not names and expires is None:
        edit.restate(None, sub.KEY_LIFETIME(0))  # Else a revoked user ID's date would count.
    for subkey in live_subkeys(view) if with_subkeys else ():
        if subkey.expires and (expires is None or expires > subkey.expires):
            _set(edit, subkey.public, subkey.public, expires)


def set_subkey_expiry(edit: Edit, key: PublicKey, expires: int | None) -> None:
    edit.require_changeable()
    state = edit.subkey(key)
    if state.status in (Status.REVOKED, Status.INVALID):
        raise CannotEdit(f"{state.complaint} " + tr("Its expiry cannot be changed."))
    _set(edit, key, key, expires)
