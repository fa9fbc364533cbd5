"""Removing keys from the keyring."""

from collections.abc import Sequence

from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.context import Context
from pgpgui.operations.unlocking import clear_keychain
from pgpgui.store.fields import IN_KEYCHAIN


class HasSecret(PgpError):
    pass


def delete_keys(context: Context, fingerprints: Sequence[str], *, secret: bool = False) -> None:
    """All of them or none. `secret` is the user's consent to losing secret keys."""
    in_keychain: list[str] = []
    with context.keyring.writing() as store:
        for index, fingerprint in enumerate(dict.fromkeys(fingerprints)):
            context.progress(index, len(fingerprints))
            if store.get(fingerprint).has_secret and not secret:
                raise HasSecret(f"The key {fingerprint} has a secret part, so nothing was deleted.")
            in_keychain = in_keychain + store.mark(fingerprint, IN_KEYCHAIN)
            store.delete(fingerprint)
    for fingerprint in fingerprints:
        context.memory.forget(fingerprint)
    clear_keychain(context, in_keychain)
