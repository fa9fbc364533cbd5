"""RSA (sections 5.1.3, 5.2.3.1 and 5.5.5.1)."""

import math
from functools import cached_property

from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.asymmetric.utils import NoDigestInfo

from pgpgui.openpgp.crypto.hashes import Hash
from pgpgui.openpgp.crypto.material import (
    Material,
    Payload,
    Secret,
    modulus_bits,
    power_cost,
    require,
)
from pgpgui.openpgp.wire import Cursor, mpi


class Rsa(Material):
    def __init__(self, fields: Cursor, *, signs: bool = True, encrypts: bool = True) -> None:
        self.n, self.e = fields.mpi(), fields.mpi()
        self.modulus_bits = modulus_bits(self.n)
        self.name = f"RSA {self.modulus_bits}"
        self.can_sign, self.can_encrypt = signs, encrypts
        self.check_cost = power_cost(self.modulus_bits, self.e.bit_length())
        self.decryption_cost = 2 * power_cost(self.modulus_bits // 2, self.modulus_bits // 2)

    def loading_cost(self, secret_size: int) -> float:
        """Dividing numbers takes the square of their length."""
        return 200 + (secret_size / 50) ** 2

    @cached_property
    def _key(self) -> rsa.RSAPublicKey:
        return rsa.RSAPublicNumbers(self.e, self.n).public_key()

    def read_block(self, fields: Cursor) -> bytes:
        value = fields.mpi()
        require(value < self.n)
        return value.to_bytes((self.modulus_bits + 7) // 8)

    def verify(self, algorithm: Hash, digest: bytes, fields: Cursor) -> None:
        signed = self._key.recover_data_from_signature(self.read_block(fields), PKCS1v15(), None)
        require(signed == algorithm.digest_info(digest))

    def encrypt(self, payload: Payload, fingerprint: bytes) -> bytes:
        return mpi(self._key.encrypt(payload.with_checksum(), PKCS1v15()))

    def load_secret(self, fields: Cursor) -> Secret:
        d, p, q, _ = (fields.mpi() for _ in range(4))
        require(p > 1 and q > 1 and p * q == self.n)
        require((d * self.e) % math.lcm(p - 1, q - 1) == 1)
        numbers = rsa.RSAPrivateNumbers(
            p=p,
            q=q,
            d=d,
            dmp1=d % (p - 1),
            dmq1=d % (q - 1),
            iqmp=pow(q, -1, p),
            public_numbers=self._key.public_numbers(),
        )
        # The library's own check tests p and q for primality, which takes 0.3 s. Factors of the
        # modulus that the fingerprint covers need no such test.
        key = numbers.private_key(unsafe_skip_rsa_key_validation=True)

        def sign(algorithm: Hash, digest: bytes) -> bytes:
            return mpi(key.sign(algorithm.digest_info(digest), PKCS1v15(), NoDigestInfo()))

        def decrypt(fields: Cursor, cipher_size: int, _: bytes) -> Payload:
            # Bad padding gives random octets, which then fail the checksum.
            data = key.decrypt(self.read_block(fields), PKCS1v15())
            return Payload.from_checksummed(data, cipher_size)

        return Secret(sign, decrypt)


def generate(bits: int) -> tuple[bytes, bytes]:
    """The public and the secret fields of a new key."""
    numbers = rsa.generate_private_key(public_exponent=65537, key_size=bits).private_numbers()
    p, q = sorted((numbers.p, numbers.q))  # Section 5.5.5.1 wants p < q.
    u = pow(p, -1, q)
    public = numbers.public_numbers
    return mpi(public.n) + mpi(public.e), b"".join(map(mpi, (numbers.d, p, q, u)))
