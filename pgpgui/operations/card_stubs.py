"""Noting which keys of the keyring are on a card, so that their public key is enough."""

from collections.abc import Iterable
from contextlib import suppress

from pgpgui.cards.card import scan
from pgpgui.cards.errors import CardError
from pgpgui.cards.state import Slot, State
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.key import PublicKey, key_id_of
from pgpgui.operations.context import Context
from pgpgui.store.database import StoreError
from pgpgui.store.keyring import Transaction


def _claims(store: Transaction, fingerprint: str) -> list[tuple[Cert, PublicKey]]:
    """The certificates that have signed this key as theirs, which anyone can do."""
    certs = store.lookup(key_id_of(bytes.fromhex(fingerprint)))
    return [(cert, key) for cert in certs for key in cert.keys if key.hex == fingerprint]


def _is_acknowledged(context: Context, cert: Cert, key: PublicKey) -> bool:
    """Whether the key has itself said that it belongs there, as only one that signs can."""
    view = CertView(cert, context.policy, context.now()).with_legacy()
    bindings = (each.binding for each in view.subkeys if each.public == key and each.binding)
    return key == cert.key or any(cert.back_signatures(each, key) for each in bindings)


def owners(context: Context, store: Transaction, card: State) -> list[tuple[Cert, PublicKey]]:
    """Each key on the card, with whose it is.

    A stub makes a certificate the user's own, so "also for me" may come to encrypt to it.
    """
    claims = [each for name in card.fingerprints for each in _claims(store, name)]
    known = {
        c.fingerprint for c, key in claims if c.has_secret or _is_acknowledged(context, c, key)
    }
    if not card.slots[Slot.SIGNATURE].fingerprint and len({c.key for c, _ in claims}) == 1:
        return claims
    return [(cert, key) for cert, key in claims if cert.fingerprint in known]


def lacking_stubs(
    context: Context, store: Transaction, card: State
) -> list[tuple[Cert, PublicKey]]:
    """A secret that is here stays: only its owner may decide that the card is enough."""
    held = ((cert, key, cert.secret_for(key)) for cert, key in owners(context, store, card))
    return [(cert, key) for cert, key, s in held if s is None or (s.is_stub and not s.is_on_card)]


def add_stubs(context: Context, card: State) -> bool:
    """Whether any was lacking."""
    with context.keyring.writing() as store:
        lacking = lacking_stubs(context, store, card)
        for cert, key in lacking:
            store.put(store.get(cert.fingerprint).on_card([key], card.aid), context.now())
    return bool(lacking)


def notice_recipients(context: Context, recipients: Iterable[bytes]) -> bool:
    """For a message that no key opened: whether an inserted card turned out to have one."""
    key_ids = {key_id_of(each) for each in recipients if each}
    if not any(map(context.keyring.lookup, key_ids)):
        return False
    with suppress(CardError, StoreError):
        for card in scan().values():
            if isinstance(card, State):
                named = {e for e in card.fingerprints if key_id_of(bytes.fromhex(e)) in key_ids}
                if named and add_stubs(context, card):
                    return True
    return False
