"""Removing keys from the keyring."""

from collections.abc import Collection, Sequence

from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.context import Context
from pgpgui.operations.unlocking import clear_keychain
from pgpgui.store.fields import BACKED_UP, DEFAULT_SIGNER, GROUPS, IN_KEYCHAIN
from pgpgui.store.keyring import Transaction
from pgpgui.store.salvage import set_aside_in


class HasSecret(PgpError):
    pass


def delete_keys(
    context: Context,
    fingerprints: Sequence[str],
    *,
    secret: bool = False,
    keep_public: bool = False,
) -> None:
    """All of them or none. `secret` is the user's consent to losing secret keys.

    With `keep_public`, a key that has a secret part loses only that.
    """
    in_keychain: list[str] = []
    gone, had_secret = set(), False
    with context.keyring.writing() as store:
        for index, fingerprint in enumerate(dict.fromkeys(fingerprints)):
            context.progress(index, len(fingerprints))
            cert = store.get(fingerprint)
            if cert.has_secret and not secret:
                raise HasSecret(
                    tr(
                        "The key {fingerprint} has a secret part, so nothing was deleted.",
                        fingerprint=fingerprint,
                    )
                )
            had_secret |= cert.has_secret
            in_keychain = in_keychain + store.mark(fingerprint, IN_KEYCHAIN)
            if cert.has_secret and keep_public:
                store.put(cert.without_secrets(), context.now())
                store.set_mark(fingerprint, IN_KEYCHAIN, [])
                store.set_mark(fingerprint, BACKED_UP, None)
            else:
                store.delete(fingerprint)
                gone.add(fingerprint)
        if store.setting(DEFAULT_SIGNER) in fingerprints:
            store.set_setting(DEFAULT_SIGNER, None)
        leave_groups(store, gone)
    for fingerprint in fingerprints:
        context.memory.forget(fingerprint)
    clear_keychain(context, in_keychain)
    if had_secret and (copies := set_aside_in(context.keyring.home)):
        context.on_warning(
            tr("The damaged keyring {file} may still hold the secret key.", file=copies[0])
        )


def leave_groups(store: Transaction, gone: Collection[str]) -> None:
    groups = store.setting(GROUPS)
    if any(member in gone for members in groups.values() for member in members):
        left = {name: [e for e in members if e not in gone] for name, members in groups.items()}
        store.set_setting(GROUPS, {name: members for name, members in left.items() if members})
