"""Block ciphers (section 9.3) and the CFB mode."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from cryptography.hazmat.decrepit.ciphers import algorithms as decrepit
from cryptography.hazmat.decrepit.ciphers.modes import CFB
from cryptography.hazmat.primitives import ciphers as primitives

from pgpgui.language import tr
from pgpgui.openpgp.errors import Unsupported
from pgpgui.openpgp.wire import xor

IDEA, TRIPLE_DES, CAST5, BLOWFISH = 1, 2, 3, 4
AES128, AES192, AES256, TWOFISH = 7, 8, 9, 10
CAMELLIA128, CAMELLIA192, CAMELLIA256 = 11, 12, 13
AES = (AES256, AES192, AES128)

_Aes = primitives.algorithms.AES
_AES_BLOCK = 16

Transform = Callable[[bytes], bytes]


@dataclass(frozen=True)
class SessionKey:
    cipher_id: int
    key: bytes = field(repr=False)


class Cipher(NamedTuple):
    id: int
    name: str
    key_size: int
    block_size: int
    # None for Twofish, which `cryptography` lacks.
    primitive: Callable[[bytes], primitives.BlockCipherAlgorithm] | None

    def ecb(self, key: bytes) -> tuple[Transform, Transform]:
        """Encryption and decryption of whole blocks, to build modes on."""
        if self.primitive is None:
            from pgpgui.openpgp.crypto.twofish import Twofish

            twofish = Twofish(key)
            return twofish.encrypt, twofish.decrypt
        cipher = primitives.Cipher(self.primitive(key), primitives.modes.ECB())  # noqa: S305
        return cipher.encryptor().update, cipher.decryptor().update

    def cfb(self, key: bytes, iv: bytes | None = None, *, encrypt: bool) -> Transform:
        """A running CFB transform; the IV is zero unless given."""
        iv = iv or bytes(self.block_size)
        if self.primitive is None:
            encrypt_block, _ = self.ecb(key)
            return _Cfb(encrypt_block, iv, encrypt).update
        cipher = primitives.Cipher(self.primitive(key), CFB(iv))
        return (cipher.encryptor() if encrypt else cipher.decryptor()).update

    def bulk_cfb(self, key: bytes, *, encrypt: bool) -> tuple[Transform, Callable[[], bytes]]:
        """CFB with a zero IV, for much data. Call the second function for the last octets."""
        if self.id not in AES:
            return self.cfb(key, encrypt=encrypt), lambda: b""
        passes = _CfbInTwoPasses(key, encrypt)
        return passes.update, passes.finish


class _CfbInTwoPasses:
    """The library's CFB is slower than its ECB and CBC together, and those two can make it.

    Let X be the encryption of each ciphertext block. In CFB a ciphertext block is its plaintext
    XOR the X before it, so the row of X is also the CBC encryption of the plaintext.
    """

    def __init__(self, key: bytes, encrypt: bool) -> None:
        aes, modes = _Aes(key), primitives.modes
        ecb = primitives.Cipher(aes, modes.ECB())
        cbc = primitives.Cipher(aes, modes.CBC(ecb.encryptor().update(bytes(_AES_BLOCK))))
        self._first = (cbc if encrypt else ecb).encryptor()
        self._second = (ecb if encrypt else cbc).decryptor()
        self._between, self._unfinished = memoryview(b""), 0

    def update(self, data: bytes) -> bytes:
        if len(self._between) < len(data) + _AES_BLOCK:
            self._between = memoryview(bytearray(len(data) + _AES_BLOCK))
        self._unfinished = (self._unfinished + len(data)) % _AES_BLOCK
        size = self._first.update_into(data, self._between)
        return self._second.update(self._between[:size])

    def finish(self) -> bytes:
        size = self._unfinished
        padding = bytes(-size % _AES_BLOCK)
        return self.update(padding)[:size]


class _Cfb:
    """Section 12.9, for a cipher that the library lacks."""

    def __init__(self, encrypt_block: Transform, iv: bytes, encrypt: bool) -> None:
        self._encrypt_block = encrypt_block
        self._encrypt = encrypt
        self._register = iv
        self._pad = b""

    def update(self, data: bytes) -> bytes:
        output = bytearray()
        while len(output) < len(data):
            if not self._pad:
                self._pad, self._register = self._encrypt_block(self._register), b""
            piece = data[len(output) : len(output) + len(self._pad)]
            result = xor(piece, self._pad)
            self._pad = self._pad[len(piece) :]
            self._register += result if self._encrypt else piece
            output += result
        return bytes(output)


CIPHERS = {
    entry.id: entry
    for entry in (
        Cipher(IDEA, "IDEA", key_size=16, block_size=8, primitive=decrepit.IDEA),
        Cipher(TRIPLE_DES, "3DES", key_size=24, block_size=8, primitive=decrepit.TripleDES),
        Cipher(CAST5, "CAST5", key_size=16, block_size=8, primitive=decrepit.CAST5),
        Cipher(BLOWFISH, "Blowfish", key_size=16, block_size=8, primitive=decrepit.Blowfish),
        Cipher(AES128, "AES-128", key_size=16, block_size=16, primitive=_Aes),
        Cipher(AES192, "AES-192", key_size=24, block_size=16, primitive=_Aes),
        Cipher(AES256, "AES-256", key_size=32, block_size=16, primitive=_Aes),
        Cipher(TWOFISH, "Twofish", key_size=32, block_size=16, primitive=None),
        Cipher(
            CAMELLIA128, "Camellia-128", key_size=16, block_size=16, primitive=decrepit.Camellia
        ),
        Cipher(
            CAMELLIA192, "Camellia-192", key_size=24, block_size=16, primitive=decrepit.Camellia
        ),
        Cipher(
            CAMELLIA256, "Camellia-256", key_size=32, block_size=16, primitive=decrepit.Camellia
        ),
    )
}
UNSUPPORTED = {5: "SAFER-SK128", 6: "DES/SK"}


def name(cipher_id: int) -> str:
    if cipher_id in CIPHERS:
        return CIPHERS[cipher_id].name
    return UNSUPPORTED.get(cipher_id, f"#{cipher_id}")


def get(cipher_id: int) -> Cipher:
    if cipher_id not in CIPHERS:
        raise Unsupported(tr("The cipher {cipher} is not supported.", cipher=name(cipher_id)))
    return CIPHERS[cipher_id]
