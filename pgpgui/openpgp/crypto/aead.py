"""AEAD modes (section 9.6)."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from cryptography.hazmat.primitives.ciphers.aead import AESGCM, AESOCB3

from pgpgui.language import tr
from pgpgui.openpgp.crypto import ciphers, modes
from pgpgui.openpgp.errors import BadData, Unsupported

EAX, OCB, GCM = 1, 2, 3
TAG_SIZE = 16


class Aead(Protocol):
    """`decrypt` raises `cryptography.exceptions.InvalidTag`."""

    def encrypt(self, nonce: bytes, data: bytes, associated: bytes, /) -> bytes: ...
    def decrypt(self, nonce: bytes, data: bytes, associated: bytes, /) -> bytes: ...


class Mode(NamedTuple):
    id: int
    name: str
    nonce_size: int
    over_aes: Callable[[bytes], Aead] | None
    over_any: Callable[[ciphers.Cipher, bytes], Aead]

    def new(self, cipher: ciphers.Cipher, key: bytes) -> Aead:
        if cipher.block_size != 16:
            raise BadData(
                tr(
                    "The data is damaged: {mode} cannot be used with {cipher}.",
                    mode=self.name,
                    cipher=cipher.name,
                )
            )
        if self.over_aes and cipher.id in ciphers.AES:
            return self.over_aes(key)
        return self.over_any(cipher, key)


MODES = {
    entry.id: entry
    for entry in (
        Mode(EAX, "EAX", nonce_size=16, over_aes=None, over_any=modes.Eax),
        Mode(OCB, "OCB", nonce_size=15, over_aes=AESOCB3, over_any=modes.Ocb),
        Mode(GCM, "GCM", nonce_size=12, over_aes=AESGCM, over_any=modes.Gcm),
    )
}


def get(mode_id: int) -> Mode:
    if mode_id not in MODES:
        raise Unsupported(tr("The AEAD mode number {number} is not supported.", number=mode_id))
    return MODES[mode_id]
