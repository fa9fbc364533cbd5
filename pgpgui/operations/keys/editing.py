"""Changing a key in the keyring."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pgpgui.language import tr
from pgpgui.openpgp.cert import secrets
from pgpgui.openpgp.cert.edit.draft import CannotEdit, Edit
from pgpgui.openpgp.cert.edit.expiry import due_for_renewal
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.operations import outputs
from pgpgui.operations.context import Context, Declined, Need, Question
from pgpgui.operations.unlocking import Unlocker, forget_passphrases, new_passphrase
from pgpgui.store.database import StoreError
from pgpgui.store.fields import DISABLED
from pgpgui.system import files

_ATTEMPTS = 20


def edit_key(context: Context, fingerprint: str, change: Callable[[Edit], object]) -> None:
    """Asks and signs outside the transaction, and starts over if the key changed meanwhile."""
    unlock = Unlocker(context)

    @cache
    def protect() -> bytes | None:
        question = Question(context.view(fingerprint).name, fingerprint, need=Need.PROTECT)
        if answer := context.ask(question):
            return new_passphrase(answer.passphrase)
        raise Declined(tr("The new subkey needs a passphrase."))

    for _ in range(_ATTEMPTS):
        before = context.keyring.get(fingerprint)
        edit = Edit(context.view(before), unlock, protect)
        change(edit)
        after = edit.finish()
        with context.keyring.writing() as store:
            context.check()
            if store.get(fingerprint) == before:
                store.put(after, context.now())
                made = after.secret_material - before.secret_material
                store.prove(fingerprint, [s for s in after.secrets if s in made], context.now())
                return
    raise StoreError(tr("Another program keeps changing this key, so nothing was changed."))


def change_passphrase(
    context: Context, fingerprint: str, new: str, only: PublicKey | None = None
) -> None:
    """An empty passphrase leaves the key unprotected."""

    def change(edit: Edit) -> None:
        if not any(key.has_real_secret and only in (None, key.public) for key in edit.view.keys):
            raise CannotEdit(tr("The secret key is not here, so it has no passphrase to change."))
        edit.cert = secrets.change_passphrase(edit.cert, edit.unlock, new_passphrase(new), only)

    edit_key(context, fingerprint, change)
    # Not replaced by the new one: nobody has asked us to remember that.
    forget_passphrases(context, fingerprint)


def export_subkeys(context: Context, fingerprint: str, target: files.Target) -> Path:
    """The secret key without the secret of its primary key."""
    whole = context.keyring.get(fingerprint)
    cert = whole.without_secrets(of=[whole.key])
    if not cert.secret_material:
        raise CannotEdit(tr("This key has no secret subkeys here; add a subkey first."))
    data = export([cert], secret=True, armor=True)
    return outputs.save(context, target, [data], private=True)


class Due(NamedTuple):
    fingerprint: str
    key: KeyState  # The primary key or a subkey.


def keys_due_for_renewal(context: Context) -> list[Due]:
    """The user's own, the most urgent first."""
    with context.keyring.reading() as store:
        own = [each for each in store.secret_fingerprints() if not store.mark(each, DISABLED)]
        certs = [store.get(each) for each in own]
    found = ((cert.fingerprint, due_for_renewal(context.view(cert))) for cert in certs)
    return sorted((Due(name, key) for name, key in found if key), key=lambda d: d.key.expires or 0)
