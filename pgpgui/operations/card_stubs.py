"""Noting which keys of the keyring are on a card, so that their public key is enough."""

from collections.abc import Iterable
from contextlib import suppress

from pgpgui.cards.card import scan
from pgpgui.cards.errors import CardError
from pgpgui.cards.state import State
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.packets.key import PublicKey, key_id_of
from pgpgui.operations.context import Context
from pgpgui.store.database import StoreError
from pgpgui.store.keyring import Transaction


def owners(store: Transaction, fingerprint: str) -> list[tuple[Cert, PublicKey]]:
    """The certificates that have signed this key as theirs."""
    certs = store.lookup(key_id_of(bytes.fromhex(fingerprint)))
    return [(cert, key) for cert in certs for key in cert.keys if key.hex == fingerprint]


def lacking_stubs(store: Transaction, fingerprint: str) -> list[tuple[Cert, PublicKey]]:
    """A secret that is here stays: only its owner may decide that the card is enough."""
    held = ((cert, key, cert.secret_for(key)) for cert, key in owners(store, fingerprint))
    return [(cert, key) for cert, key, s in held if s is None or (s.is_stub and not s.is_on_card)]


def add_stubs(context: Context, card: State, fingerprints: Iterable[str]) -> bool:
    """Whether any was lacking."""
    has_added = False
    with context.keyring.writing() as store:
        for fingerprint in fingerprints:
            for cert, key in lacking_stubs(store, fingerprint):
                store.put(cert.on_card([key], card.aid), context.now())
                has_added = True
    return has_added


def notice_recipients(context: Context, recipients: Iterable[bytes]) -> bool:
    """For a message that no key opened: whether an inserted card turned out to have one."""
    key_ids = {key_id_of(each) for each in recipients if each}
    if not any(map(context.keyring.lookup, key_ids)):
        return False
    with suppress(CardError, StoreError):
        for card in scan().values():
            if isinstance(card, State):
                named = {e for e in card.fingerprints if key_id_of(bytes.fromhex(e)) in key_ids}
                if named and add_stubs(context, card, card.fingerprints):
                    return True
    return False
