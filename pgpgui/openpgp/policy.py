"""Every cut-off between sound, weak and refused. docs/formats.md has the same as a table."""

from collections.abc import Mapping
from dataclasses import dataclass

from pgpgui.language import tr
from pgpgui.openpgp.crypto import ciphers, hashes
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature

_SOUND_BITS = 2048
_LEGACY_BITS = 768
_SHA1_CERTIFICATIONS_END = 1547856000  # 2019-01-19, as in GnuPG.
_WEAK_HASHES = frozenset({hashes.MD5, hashes.SHA1, hashes.RIPEMD160})
_OLD_CIPHERS = frozenset({ciphers.IDEA, ciphers.TRIPLE_DES, ciphers.CAST5, ciphers.BLOWFISH})


@dataclass(frozen=True)
class Policy:
    legacy: bool = False
    clock_skew: int = 15 * 60  # How far ahead of our clock a key or signature may be dated.
    # For judging the past: a later self-signature stands in for one that it replaced.
    hindsight: bool = False

    def is_weak_hash(self, hash_id: int) -> bool:
        return hash_id in _WEAK_HASHES

    def is_old_cipher(self, cipher_id: int) -> bool:
        return cipher_id in _OLD_CIPHERS

    def accepts_self_signature(self, signature: Signature) -> bool:
        return self.legacy or signature.hash_id != hashes.MD5

    def accepts_certification(self, signature: Signature) -> bool:
        if signature.hash_id == hashes.MD5:
            return self.legacy
        if self.is_weak_hash(signature.hash_id):
            return signature.created < _SHA1_CERTIFICATIONS_END
        return True

    def key_weakness(self, key: PublicKey) -> str | None:
        """What makes a key weak, as a sentence."""
        if _is_smaller(key, _SOUND_BITS):
            return tr("It is a small key ({kind}).", kind=key.material.name)
        return tr("It is a PGP 2 key.") if key.version < 4 else None

    def allows_writing_with(self, key: PublicKey) -> bool:
        """Whether we encrypt to, or sign with, a key of this size and age."""
        if self.legacy:
            return not _is_smaller(key, _LEGACY_BITS)
        return self.key_weakness(key) is None


def _is_smaller(key: PublicKey, bits: int) -> bool:
    """Only RSA, DSA and Elgamal keys have a modulus."""
    return 0 < key.material.modulus_bits < bits


DEFAULT = Policy()
LEGACY = Policy(legacy=True)


def chosen_by(environment: Mapping[str, str]) -> Policy:
    return LEGACY if environment.get("PGPGUI_LEGACY") == "1" else DEFAULT
