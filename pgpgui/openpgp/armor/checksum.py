"""The CRC-24 below armored data (section 6.1), for which nothing may be rejected."""

import binascii

from pgpgui.openpgp.armor.block import Piece
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.armor.parts import is_part
from pgpgui.openpgp.packets import shape


class Checksum:
    def __init__(self, data: bytes = b"") -> None:
        import anycrc  # Takes 3 ms, which the reading of a message need not pay.

        self._model = anycrc.Model("CRC24-OPENPGP")
        self._crc: int = self._model.calc(data)

    def update(self, data: bytes) -> None:
        self._crc = self._model.calc(data, self._crc)

    @property
    def octets(self) -> bytes:
        return self._crc.to_bytes(3)

    @property
    def letters(self) -> bytes:
        """As they stand after the "=" of the checksum's line."""
        return binascii.b2a_base64(self.octets, newline=False)


class SecretWatch:
    """Checks a block that may hold a secret key: nothing else shows that one was mistyped."""

    def __init__(self, label: str, first: Piece) -> None:
        self._first, self._is_part = first, is_part(label)
        self._names_secret = "PRIVATE" in label or "SECRET" in label
        # Messages are long, and have checks of their own.
        is_message = label == "SIGNED MESSAGE" or shape.starts_message(first.data)
        self._is_watched = self._names_secret or self._is_part or not is_message
        self._checksum: Checksum | None = None

    def note_on(self, piece: Piece) -> Mend | None:
        """Takes each piece in turn, the first too."""
        if not self._is_watched:
            return None
        is_plain_start = piece is self._first and not self._names_secret and not self._is_part
        if is_plain_start and not shape.may_hold_secret(piece.data):
            return None  # Most blocks end here, and are spared the sum.
        if self._checksum is None:
            self._checksum = Checksum(b"" if piece is self._first else self._first.data)
        self._checksum.update(piece.data)
        if not piece.checksum or piece.checksum == self._checksum.letters:
            return None
        # Of a part, or of several pieces, it is not known here what the rest holds.
        return Mend.SECRET_CHECKSUM if self._names_secret or is_plain_start else Mend.CHECKSUM
