"""Block ciphers (section 9.3) and the CFB mode."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from cryptography.hazmat.decrepit.ciphers import algorithms as decrepit
from cryptography.hazmat.decrepit.ciphers.modes import CFB
from cryptography.hazmat.primitives import ciphers as primitives

from pgpgui.openpgp.errors import Unsupported
from pgpgui.openpgp.wire import xor

IDEA, TRIPLE_DES, CAST5, BLOWFISH = 1, 2, 3, 4
AES128, AES192, AES256, TWOFISH = 7, 8, 9, 10
CAMELLIA128, CAMELLIA192, CAMELLIA256 = 11, 12, 13
AES = (AES256, AES192, AES128)

Transform = Callable[[bytes], bytes]


@dataclass(frozen=True)
class SessionKey:
    cipher_id: int
    key: bytes = field(repr=False)


@dataclass(frozen=True)
class Cipher:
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
            return _Cfb(self.ecb(key)[0], iv, encrypt).update
        cipher = primitives.Cipher(self.primitive(key), CFB(iv))
        return (cipher.encryptor() if encrypt else cipher.decryptor()).update

    def decrypt_cfb(self, key: bytes, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """CFB with a zero IV, several times faster for AES, whose blocks can run side by side.

        A plaintext block is its ciphertext XOR the encryption of the ciphertext before it. So is
        what CBC decryption makes of the encrypted ciphertext blocks, and it does the XOR for us.
        """
        if self.id not in AES:
            yield from map(self.cfb(key, encrypt=False), chunks)
            return
        aes, modes = primitives.algorithms.AES(key), primitives.modes
        first = primitives.Cipher(aes, modes.ECB()).encryptor()
        second = primitives.Cipher(aes, modes.CBC(first.update(bytes(16)))).decryptor()
        between, unfinished = memoryview(b""), 0
        for chunk in chunks:
            if len(between) < len(chunk) + 16:
                between = memoryview(bytearray(len(chunk) + 16))
            yield second.update(between[: first.update_into(chunk, between)])
            unfinished = (unfinished + len(chunk)) % 16
        yield second.update(first.update(bytes(-unfinished % 16)))[:unfinished]


class _Cfb:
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
        Cipher(IDEA, "IDEA", 16, 8, decrepit.IDEA),
        Cipher(TRIPLE_DES, "3DES", 24, 8, decrepit.TripleDES),
        Cipher(CAST5, "CAST5", 16, 8, decrepit.CAST5),
        Cipher(BLOWFISH, "Blowfish", 16, 8, decrepit.Blowfish),
        Cipher(AES128, "AES-128", 16, 16, primitives.algorithms.AES),
        Cipher(AES192, "AES-192", 24, 16, primitives.algorithms.AES),
        Cipher(AES256, "AES-256", 32, 16, primitives.algorithms.AES),
        Cipher(TWOFISH, "Twofish", 32, 16, None),
        Cipher(CAMELLIA128, "Camellia-128", 16, 16, decrepit.Camellia),
        Cipher(CAMELLIA192, "Camellia-192", 24, 16, decrepit.Camellia),
        Cipher(CAMELLIA256, "Camellia-256", 32, 16, decrepit.Camellia),
    )
}
UNSUPPORTED = {5: "SAFER-SK128", 6: "DES/SK"}


def name(cipher_id: int) -> str:
    if cipher_id in CIPHERS:
        return CIPHERS[cipher_id].name
    return UNSUPPORTED.get(cipher_id, f"number {cipher_id}")


def get(cipher_id: int) -> Cipher:
    if cipher_id not in CIPHERS:
        raise Unsupported(f"The cipher {name(cipher_id)} is not supported.")
    return CIPHERS[cipher_id]
