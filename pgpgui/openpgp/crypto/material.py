"""What every public-key algorithm offers, and the session-key encodings that they share."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pgpgui.language import tr, tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto.hashes import Hash
from pgpgui.openpgp.errors import BadData, LimitExceeded, Unsupported
from pgpgui.openpgp.wire import Cursor, checksum


@dataclass(frozen=True)
class Payload:
    """A session key in transit. `cipher` is one octet in a v3 packet and empty in a v6 one."""

    cipher: bytes
    key: bytes = field(repr=False)

    def with_checksum(self) -> bytes:
        return self.cipher + self.key + checksum(self.key)

    @staticmethod
    def from_checksummed(data: bytes, cipher_size: int) -> "Payload":
        """The form that RSA, Elgamal and ECDH encrypt (section 5.1.3)."""
        key, stated = data[cipher_size:-2], data[-2:]
        if not key or checksum(key) != stated:
            raise ValueError("not a session key")
        return Payload(data[:cipher_size], key)


Sign = Callable[[Hash, bytes], bytes]
"""(hash, digest) to the signature's algorithm-specific fields."""

Decrypt = Callable[[Cursor, int, bytes], Payload]
"""(a session-key packet's fields, size of its cipher field, our fingerprint) to the payload."""


@dataclass(frozen=True)
class Secret:
    sign: Sign | None = None
    decrypt: Decrypt | None = None


class Material:
    """The public numbers of a key. By itself it stands for an algorithm that we only name.

    Subclasses read their fields in `__init__` and leave checks on the numbers to first use, so
    that a broken key can still be listed. They raise what `cryptography` raises; `packets.key`
    and `packets.secret` turn that into our errors.
    """

    name = ""
    can_sign = False
    can_encrypt = False
    modulus_bits = 0  # Only for RSA, DSA and Elgamal.
    smallest_digest = 0  # Signatures over a shorter digest are invalid.
    retired = False  # By RFC 9580.
    needs_aes = False
    post_quantum = False
    supported = True
    # In the microseconds that `budget` counts. The slowest curve takes about this long.
    check_cost: float = 1500  # Of one signature.
    decryption_cost: float = 1500  # Of one session key.

    def loading_cost(self, secret_size: int) -> float:
        """Of `load_secret`, for so many octets of secret numbers."""
        return self.decryption_cost

    def _unsupported(self) -> Unsupported:
        return Unsupported(
            tr("The algorithm {algorithm} is not supported for this.", algorithm=self.name)
        )

    def verify(self, algorithm: Hash, digest: bytes, fields: Cursor) -> None:
        """Raises `InvalidSignature` or `ValueError` unless the signature is right."""
        raise self._unsupported()

    def encrypt(self, payload: Payload, fingerprint: bytes) -> bytes:
        raise self._unsupported()

    def load_secret(self, fields: Cursor) -> Secret:
        """Raises `ValueError` unless the secret numbers belong to these public ones."""
        raise self._unsupported()


class Named(Material):
    """A key that we can list by this name, and not use."""

    supported = False

    def __init__(self, name: str) -> None:
        self.name = name


def modulus_bits(modulus: int) -> int:
    if modulus < 2:
        raise BadData(tr("The key is damaged: its modulus is empty."))
    if modulus.bit_length() > limits.KEY_BITS:
        raise LimitExceeded(
            tr_count(
                "Keys of more than {count} bit are not accepted.",
                "Keys of more than {count} bits are not accepted.",
                limits.KEY_BITS,
            )
        )
    return modulus.bit_length()


def power_cost(modulus_bits: int, exponent_bits: int, *, in_python: bool = False) -> float:
    """Of one modular exponentiation: a multiplication for each bit of the exponent."""
    multiplication = (modulus_bits / 1024) ** 2 * (3.5 if in_python else 0.35)
    return 50 + exponent_bits * multiplication


def require(condition: object) -> None:
    if not condition:
        raise ValueError("the numbers do not fit together")
