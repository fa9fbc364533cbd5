"""Adding, revoking and removing user IDs and photos."""

from pgpgui.language import later, tr
from pgpgui.openpgp.cert.edit.draft import CannotEdit, Edit
from pgpgui.openpgp.cert.generate import preferences
from pgpgui.openpgp.cert.states import IdentityState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.subpackets import KeyFlags

_NOT_VALID = {
    Status.EXPIRED: later("That user ID is expired; add it again to use it."),
    Status.REVOKED: later("That user ID is revoked; add it again to use it."),
    Status.INVALID: later("That user ID is invalid; add it again to use it."),
}


def valid_identity(edit: Edit, identity: Identity) -> IdentityState:
    edit.require_changeable()
    state = edit.identity(identity)
    if state.status != Status.VALID:
        raise CannotEdit(tr(_NOT_VALID[state.status]))
    return state


def add_identity(edit: Edit, identity: Identity, *, primary: bool = False) -> None:
    """One that was revoked or has expired comes back into force."""
    edit.require_changeable(naming=identity.is_user_id)
    view = edit.view
    if any(s.identity == identity and s.status == Status.VALID for s in view.identities):
        if identity.is_user_id:
            raise CannotEdit(tr("The key already has this user ID."))
        raise CannotEdit(tr("The key already has this photo."))
    edit.make_lasting(identity)
    if view.cert.key.version < 6:  # There, each user ID repeats what holds for the key.
        named = view.primary_user_id
        model = (named.binding if named else None) or view.general_signature
        if model:  # The edit carries the key's lifetime and flags over by itself.
            wanted = sub.KEY_WIDE - {sub.KEY_LIFETIME.type, sub.KEY_FLAGS.type}
            edit.restate(identity, *(each for each in model.hashed if each.type in wanted))
        else:
            flags = sub.KEY_FLAGS(KeyFlags.CERTIFY | KeyFlags.SIGN, critical=True)
            edit.restate(identity, flags, *preferences(4))
    else:
        edit.restate(identity, without=[sub.KEY_LIFETIME])
    has_other = any(state.status == Status.VALID for state in view.user_ids)
    if identity.is_user_id and (primary or not has_other):
        _mark_primary(edit, identity)


def make_primary(edit: Edit, identity: Identity) -> None:
    valid_identity(edit, identity)
    _mark_primary(edit, identity)


def _mark_primary(edit: Edit, identity: Identity) -> None:
    edit.primary_user_id = identity
    edit.restate(identity)
    for state in edit.view.user_ids:
        if (
            state.status == Status.VALID
            and state.binding
            and state.binding.get(sub.PRIMARY_USER_ID)
        ):
            edit.restate(state.identity)


def is_last_user_id(view: CertView, identity: Identity) -> bool:
    valid = [state.identity for state in view.user_ids if state.status == Status.VALID]
    remaining = valid or [state.identity for state in view.user_ids]
    return remaining == [identity]


def revoke_identity(edit: Edit, identity: Identity, reason: sub.Reason) -> None:
    state = valid_identity(edit, identity)
    if is_last_user_id(edit.view, identity):
        raise CannotEdit(
            tr("This is the key's only user ID. Add another first, or revoke the key.")
        )
    if state.binding and state.binding.get(sub.REVOCABLE) is False:
        raise CannotEdit(tr("This user ID was signed as one that can never be revoked."))
    edit.revoke(identity, reason)
    _keep_expiry(edit, identity)


def _keep_expiry(edit: Edit, leaving: Identity) -> None:
    """The user ID that goes may be the only one that states the key's present expiry."""
    key, expires = edit.cert.key, edit.view.primary.expires
    if key.version != 4:
        return
    lifetime = expires - key.created if expires else 0
    for state in edit.view.user_ids:
        stays = state.identity != leaving and state.status == Status.VALID
        if stays and state.binding and (state.binding.get(sub.KEY_LIFETIME) or 0) != lifetime:
            edit.restate(state.identity)


def remove_identity(edit: Edit, identity: Identity) -> None:
    """From this copy alone, so it needs no secret."""
    edit.identity(identity)
    if is_last_user_id(edit.view, identity):
        raise CannotEdit(tr("This is the key's only user ID. Delete the key if it is not wanted."))
    edit.cert = edit.cert.keeping_identities(lambda each: each != identity)
