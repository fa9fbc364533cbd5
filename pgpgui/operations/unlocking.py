"""Getting a secret key's passphrase: from memory, from the keychain, or from the user."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from pgpgui.language import tr
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.secrets import Opened, spellings, try_unlock
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.packets.secret import PrivateKey, SecretKey, UnlockedKey
from pgpgui.operations.context import Answer, Context, Declined, Need, Question
from pgpgui.store.database import StoreError
from pgpgui.store.fields import IN_KEYCHAIN, PASSPHRASE_MINUTES

if TYPE_CHECKING:
    from pgpgui.cards.access import Access


class Unlocker:
    """An `Unlock` for one operation, in which no passphrase is asked for twice."""

    def __init__(self, context: Context, need: Need = Need.CHANGE) -> None:
        self._context, self._need = context, need
        self._given: dict[str, list[str]] = {}
        self._declined: set[str] = set()

    @cached_property
    def cards(self) -> "Access":
        from pgpgui.cards.access import Access
        from pgpgui.operations.card_holder import User

        return Access(User(self._context, self._need))

    def __call__(self, cert: Cert, secret: SecretKey) -> PrivateKey:
        if secret.is_on_card:  # Before any passphrase is tried: none of them is a PIN.
            from pgpgui.cards.key import CardKey

            return CardKey(self.cards, secret.public, self._context.view(cert).name).prepare()
        if secret.is_stub or not secret.is_protected:
            return secret.unlock()
        for passphrase in self._known(cert):
            if key := self._try(cert, secret, passphrase):
                return key
        context = self._context
        with context.keyring.reading() as store:
            minutes = store.setting(PASSPHRASE_MINUTES)
        name, offers_keychain = context.view(cert).name, context.keychain.is_available()
        is_retry, subkey = False, secret.public.hex if secret.is_subkey else ""
        while cert.fingerprint not in self._declined:
            answer = context.ask(
                Question(
                    name, cert.fingerprint, is_retry, offers_keychain, minutes, subkey, self._need
                )
            )
            context.check()
            if answer is None:
                self._declined.add(cert.fingerprint)
            elif key := self._try(cert, secret, answer.passphrase):
                self._keep(cert, secret, answer, minutes)
                return key
            is_retry = True
        raise Declined(tr("The key of {name} needs its passphrase.", name=name))

    def _try(self, cert: Cert, secret: SecretKey, passphrase: str) -> UnlockedKey | None:
        key = try_unlock(cert, secret, spellings(passphrase))
        if key:
            with suppress(StoreError):  # A keyring that cannot be written can still be used.
                self._prove(cert, key)
        return key

    def _prove(self, cert: Cert, key: Opened) -> None:
        context, genuine = self._context, [key.source]
        with context.keyring.reading() as store:
            if key.source in store.proved(cert) and len(cert.copies_of(key.source)) == 1:
                return
        for other in cert.secrets:  # They seldom have a passphrase of their own.
            if other.place != key.source.place and len(cert.copies_of(other)) > 1:
                with suppress(PgpError):
                    if opened := try_unlock(cert, other, [key.passphrase or b""]):
                        genuine.append(opened.source)
        with context.keyring.writing() as store:
            store.prove(cert.fingerprint, genuine, context.now())

    def _known(self, cert: Cert) -> Iterator[str]:
        context = self._context
        yield from self._given.get(cert.fingerprint, [])
        yield from context.memory.recall(cert.fingerprint)
        # Only entries that we made are looked for, since a look can make the keychain prompt.
        with context.keyring.reading() as store:
            names = store.mark(cert.fingerprint, IN_KEYCHAIN)
        yield from filter(None, map(context.keychain.get, names))
        yield ""  # Some programs lock a key with this where its owner set no passphrase.

    def _keep(self, cert: Cert, secret: SecretKey, answer: Answer, minutes: int) -> None:
        context, name = self._context, secret.public.hex
        self._given.setdefault(cert.fingerprint, []).append(answer.passphrase)
        if answer.remember:
            context.memory.remember(cert.fingerprint, answer.passphrase, 60 * minutes)
        if not answer.keep_in_keychain:
            return
        try:
            with context.keyring.writing() as store:
                names = {name, *store.mark(cert.fingerprint, IN_KEYCHAIN)}
                store.set_mark(cert.fingerprint, IN_KEYCHAIN, sorted(names))
            context.keychain.put(name, answer.passphrase)
        except PgpError as error:
            context.on_warning(str(error))


def clear_keychain(context: Context, names: Iterable[str]) -> list[str]:
    """Returns the entries that stayed, and warns of them."""
    stayed = [name for name in names if not context.keychain.delete(name)]
    if stayed:
        context.on_warning(tr("A passphrase could not be removed from the system keychain."))
    return stayed


def forget_passphrases(context: Context, fingerprint: str | None = None) -> None:
    """Of one key or of all: those in memory and those in the keychain."""
    context.memory.forget(fingerprint)
    with context.keyring.reading() as store:
        owners = [fingerprint] if fingerprint else store.secret_fingerprints()
        entries = {owner: store.mark(owner, IN_KEYCHAIN) for owner in owners}
    for owner, names in entries.items():
        if names:
            stayed = clear_keychain(context, names)
            with context.keyring.writing() as store:
                store.set_mark(owner, IN_KEYCHAIN, stayed)


def new_passphrase(text: str) -> bytes | None:
    """In the composed form, which is what most keyboards give other programs."""
    return unicodedata.normalize("NFC", text).encode() if text else None
