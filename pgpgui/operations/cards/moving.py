"""Moving a key to a card. The keyring changes only in the last step, in one transaction."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

from pgpgui.cards.access import Access
from pgpgui.cards.card import Card
from pgpgui.cards.errors import CardError
from pgpgui.cards.key import CardKey
from pgpgui.cards.kinds import Kind, require_importable
from pgpgui.cards.state import Slot, State
from pgpgui.language import tr
from pgpgui.openpgp.cert.secrets import numbers
from pgpgui.openpgp.cert.states import DAY, KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import ciphers, hashes
from pgpgui.openpgp.crypto.material import Payload
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.operations.cards.managing import require_as_seen
from pgpgui.operations.context import Context
from pgpgui.operations.unlocking import Unlocker
from pgpgui.store.fields import BACKED_UP

_USES = {
    Slot.SIGNATURE: KeyFlags.SIGN | KeyFlags.CERTIFY,
    Slot.DECRYPTION: KeyFlags.ENCRYPT,
    Slot.AUTHENTICATION: KeyFlags.AUTHENTICATE,
}


@dataclass(frozen=True)
class Plan:
    fingerprint: str
    name: str
    slots: Mapping[Slot, PublicKey]
    staying: tuple[KeyState, ...]  # Secrets with a use for which the card has no slot left.
    is_backed_up: bool  # In the last day. An older backup may be lost by now.


@dataclass(frozen=True)
class Copied:
    """Only `copy_to_card` makes one, when the card has used every key."""

    plan: Plan
    card: State


def plan_move(context: Context, fingerprint: str) -> Plan:
    view = context.view(fingerprint)
    Kind.of(view.cert.key)
    held = [key for key in view.keys if key.has_real_secret]
    slots = {}
    for slot, uses in _USES.items():
        # Of those that fit, the one that signing and encrypting would choose.
        fitting = [key for key in held if key.status == Status.VALID and key.flags & uses]
        fitting.sort(key=lambda k: (not k.is_primary, k.public.created, k.public.fingerprint))
        if fitting:
            require_importable(fitting[-1].public)
            slots[slot] = fitting[-1].public
    if not slots or view.status != Status.VALID:
        raise CardError(_why_not(view, has_secret=bool(held)))
    with context.keyring.reading() as store:
        backed_up = store.mark(fingerprint, BACKED_UP)
    staying = tuple(key for key in held if not _is_replaced(key, slots))
    is_fresh = backed_up is not None and backed_up > context.now() - DAY
    return Plan(fingerprint, view.name, slots, staying, is_fresh)


def _is_replaced(key: KeyState, slots: Mapping[Slot, PublicKey]) -> bool:
    """A slot has one use: a key that is only in that for signing opens no message."""
    needed = [slot for slot, uses in _USES.items() if key.flags & uses]
    return bool(needed) and all(slots.get(slot) == key.public for slot in needed)


def _why_not(view: CertView, *, has_secret: bool) -> str:
    if has_secret:
        return tr("Only keys that are valid go onto a card. Renew this one first.")
    return tr(
        "The secret key of {name} is not on this computer, and a card never gives its keys out. "
        "To fill another card, restore your backup first.",
        name=view.name,
    )


def copy_to_card(context: Context, plan: Plan, seen: State) -> Copied:
    """The user has agreed to lose what was `seen` in the plan's slots."""
    now = plan_move(context, plan.fingerprint)
    if not now.is_backed_up or now.slots != plan.slots:
        raise CardError(tr("Back up the key first: a card never gives its keys out again."))
    cert, unlock = context.keyring.get(plan.fingerprint), Unlocker(context)
    secrets = {secret.public: secret for secret in cert.secrets}
    opened = {slot: numbers(unlock, cert, secrets[key]) for slot, key in plan.slots.items()}

    def write(card: Card) -> None:
        require_as_seen(card, seen)
        for slot, key in plan.slots.items():
            card.require_room(slot, Kind.of(key))
        for slot, secret in opened.items():
            card.import_key(slot, secret)

    unlock.cards.put_keys(seen, write)
    for slot, key in plan.slots.items():
        prove(unlock.cards, seen, slot, key, plan.name)
    return Copied(plan, seen)


def prove(access: Access, card: State, slot: Slot, key: PublicKey, name: str) -> None:
    """By a signature or a decryption that only the right secret can make, in that very slot."""
    on_card = CardKey(access, key, name, (card, slot))
    if slot is Slot.DECRYPTION:
        payload = Payload(bytes([ciphers.AES256]), os.urandom(32))
        works = on_card.decrypt(key.encrypt(payload), packet_version=3) == payload
    else:
        algorithm = hashes.get(hashes.SHA512)
        digest = os.urandom(algorithm.size)
        works = key.verifies(algorithm, digest, on_card.sign(algorithm, digest))
    if not works:
        raise CardError(tr("The card failed its test with the key. Do not rely on this card."))


def remove_from_computer(context: Context, copied: Copied) -> None:
    name, staying = copied.plan.fingerprint, {key.public for key in copied.plan.staying}
    moved = [key for key in copied.plan.slots.values() if key not in staying]
    with context.keyring.writing() as store:
        if not store.mark(name, BACKED_UP):  # A new secret has come since.
            raise CardError(tr("Back up the key first: a card never gives its keys out again."))
        cert = store.get(name).on_card(moved, copied.card.aid)
        store.put(cert, context.now())
    if not cert.secret_material:
        context.memory.forget(name)  # The keychain may have the only copy of what opens the backup.
