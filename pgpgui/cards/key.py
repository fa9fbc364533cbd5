"""A `PrivateKey` whose secret is on a card (sections 7.2.10, 7.2.11 and 7.2.13)."""

from cryptography.hazmat.primitives.keywrap import InvalidUnwrap

from pgpgui.cards import tlv
from pgpgui.cards.access import Access, Sought
from pgpgui.cards.apdu import SHORT_REPLY
from pgpgui.cards.card import Card
from pgpgui.cards.errors import Refused
from pgpgui.cards.kinds import Kind
from pgpgui.cards.pins import Pin
from pgpgui.cards.state import Slot, State
from pgpgui.openpgp.crypto import curves
from pgpgui.openpgp.crypto.algorithms import ECDSA
from pgpgui.openpgp.crypto.ecdh import Ecdh
from pgpgui.openpgp.crypto.hashes import Hash
from pgpgui.openpgp.crypto.material import Payload
from pgpgui.openpgp.crypto.rsa import Rsa
from pgpgui.openpgp.packets.key import BAD_NUMBERS, PublicKey
from pgpgui.openpgp.wire import Cursor, mpi

_SIGNING, _DECRYPTING = (Slot.SIGNATURE, Slot.AUTHENTICATION), (Slot.DECRYPTION,)
_RSA_PADDING_INDICATOR = b"\0"
_CIPHER, _PUBLIC_KEY, _POINT = 0xA6, 0x7F49, 0x86


class CardKey:
    """Any card with this fingerprint will do, unless it is `only` for one slot of one card."""

    def __init__(
        self, access: Access, public: PublicKey, name: str, only: tuple[State, Slot] | None = None
    ) -> None:
        self.public, self._kind = public, Kind.of(public)
        self._access, self._name, self._only = access, name, only

    def _slot(self, state: State, slots: tuple[Slot, ...]) -> Slot | None:
        if self._only:
            card, slot = self._only
            slots = (slot,) if state.aid == card.aid else ()
        return next((s for s in slots if state.slots[s].fingerprint == self.public.hex), None)

    def _sought(self, slots: tuple[Slot, ...]) -> Sought:
        return Sought(self._name, lambda state: self._slot(state, slots) is not None)

    def prepare(self) -> "CardKey":
        """Asks for the card and its PIN now, and not at the end of a long file."""
        self._access.prepare(self._sought(tuple(Slot)), Pin.USER)
        return self

    def _compute(self, slots: tuple[Slot, ...], data: bytes) -> bytes:
        def slot_on(card: Card) -> Slot:
            return self._slot(card.state, slots) or slots[0]

        def compute(card: Card) -> bytes:
            with self._access.touch(card, slot_on(card), self._name):
                return card.compute(slot_on(card), data, max(self._kind.size, SHORT_REPLY))

        def present(card: Card, text: str) -> None:
            card.verify(Pin.USER, text, slot_on(card))

        return self._access.run(self._sought(slots), Pin.USER, compute, present)

    def sign(self, algorithm: Hash, digest: bytes) -> bytes:
        """The engine checks what comes back."""
        if self._kind.bits:
            return mpi(self._compute(_SIGNING, algorithm.digest_info(digest)))
        if self._kind.algorithm == ECDSA:  # ECDSA cuts it anyway, and some cards insist.
            digest = digest[: self._kind.size]
        pair = self._compute(_SIGNING, digest)
        return mpi(pair[: len(pair) // 2]) + mpi(pair[len(pair) // 2 :])

    def decrypt(self, fields: bytes, packet_version: int) -> Payload | None:
        """A card's refusal of the padding must look like a bad checksum."""
        material, size = self.public.material, self._kind.size
        cursor = Cursor(fields, strict=packet_version == 6)
        cipher_size = 1 if packet_version < 6 else 0
        try:
            if isinstance(material, Rsa):
                block = _RSA_PADDING_INDICATOR + material.read_block(cursor)
                return Payload.from_checksummed(self._compute(_DECRYPTING, block), cipher_size)
            if isinstance(material, Ecdh):
                point, wrapped = cursor.mpi_octets(), cursor.counted()
                shared = self._compute(_DECRYPTING, self._peer(point))
                # Some cards answer with the whole point, of which x is the shared secret.
                shared = shared[1 : 1 + size] if len(shared) > size else shared
                return material.unwrap(shared, wrapped, cipher_size, self.public.fingerprint)
        except (Refused, InvalidUnwrap, *BAD_NUMBERS):
            pass
        return None

    def _peer(self, point: bytes) -> bytes:
        if curve := curves.WEIERSTRASS.get(self._kind.oid):
            curve.public(point)  # One that is off the curve could draw the secret out of a card.
        else:
            point = curves.native_point(point, self._kind.size)
        return tlv.encode(_CIPHER, tlv.encode(_PUBLIC_KEY, tlv.encode(_POINT, point)))
