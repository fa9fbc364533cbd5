"""Making signature packets (section 5.2.4)."""

import os
from collections.abc import Iterable, Sequence

from pgpgui.language import tr
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import CannotSign, LimitExceeded
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag, old_packet
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import PrivateKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType, area_count_size
from pgpgui.openpgp.wire import counted, fits_count

_HASH_ORDER = (hashes.SHA256, hashes.SHA512, hashes.SHA384)
_SOUND_SIZE = 32  # That of SHA-256.


def signature_version(key: PublicKey) -> int:
    """A key signs in its own version (section 5.2), but version 2 is never written."""
    return max(key.version, 3)


def choose_hash(
    key: PublicKey, preferred: Sequence[int] = (), wanted: Iterable[Sequence[int]] = ()
) -> hashes.Hash:
    """The signer's most `preferred` hash that is sound, long enough for the key, and on every
    reader's list if there is such a one."""
    if key.version < 4:
        return hashes.get(hashes.MD5)  # PGP 2 knows no other.
    known = (hashes.HASHES[each] for each in (*preferred, *_HASH_ORDER) if each in hashes.HASHES)
    fitting = [
        each for each in known if each.size >= max(_SOUND_SIZE, key.material.smallest_digest)
    ]
    lists = list(wanted)
    shared = [each for each in fitting if all(each.id in listed for listed in lists)]
    return (shared or fitting)[0]


class Draft:
    """A signature in the making: feed `hasher` the content, then `finish`."""

    def __init__(
        self,
        key: PrivateKey,
        type_: int,
        created: int,
        hashed: Iterable[sub.Subpacket] = (),
        algorithm: hashes.Hash | None = None,
    ) -> None:
        public = key.public
        if public.version == 5:
            raise CannotSign(tr("Version 5 (LibrePGP) keys are read only: they cannot sign here."))
        self._key = key
        self._hash = algorithm or choose_hash(public)
        version = signature_version(public)
        key_algorithm = algorithms.RSA if version == 3 else public.algorithm
        if version == 3:
            covered = bytes([type_]) + created.to_bytes(4)
            self._head = b"\3" + counted(covered) + public.key_id
            self._head += bytes([key_algorithm, self._hash.id])
        else:
            issuer = [sub.ISSUER(sub.Fingerprint(version, public.fingerprint))]
            if version == 4:
                issuer.append(sub.ISSUER_ID(public.key_id))
            area = sub.join([sub.CREATED(created, critical=True), *issuer, *hashed])
            count_size = area_count_size(version)
            if not fits_count(area, count_size):
                raise LimitExceeded(tr("A signature cannot hold this much text."))
            covered = bytes([version, type_, key_algorithm, self._hash.id])
            covered += counted(area, count_size)
            self._head = covered + counted(b"", count_size)  # An empty unhashed area.
        salt = counted(os.urandom(self._hash.salt_size)) if version == 6 else b""
        # All of the signature that is known before the content: it lacks the digest and the value.
        self.outline = Signature.parse(Packet(Tag.SIGNATURE, self._head + bytes(2) + salt))
        self.public = public
        self.hasher = self.outline.new_hasher()

    def finish(self) -> Signature:
        version, digest = self.outline.version, self.outline.digest(self.hasher)
        salt = counted(self.outline.salt) if version == 6 else b""
        body = self._head + digest[:2] + salt + self._key.sign(self._hash, digest)
        packet = old_packet(Tag.SIGNATURE, body) if version == 3 else Packet(Tag.SIGNATURE, body)
        signature = Signature.parse(packet)
        # A faulty signature can give the secret key away, so none leaves unchecked.
        if not signature.matches(self.public, digest):
            raise CannotSign(
                tr(
                    "The key {fingerprint} made a signature that does not verify.",
                    fingerprint=self.public.hex,
                )
            )
        return signature


def sign(
    key: PrivateKey, type_: int, content: bytes, created: int, hashed: Iterable[sub.Subpacket] = ()
) -> Signature:
    draft = Draft(key, type_, created, hashed)
    draft.hasher.update(content)
    return draft.finish()


def standalone(key: PrivateKey, created: int, hashed: Iterable[sub.Subpacket] = ()) -> Signature:
    """A signature over nothing but its own subpackets."""
    if key.public.version < 4:
        raise CannotSign(tr("A PGP 2 key cannot make a standalone signature."))
    return sign(key, SignatureType.STANDALONE, b"", created, hashed)


def timestamp(key: PrivateKey, created: int, document: bytes = b"") -> Signature:
    """Says only that the signer saw `document`, if there is one, at this time."""
    return sign(key, SignatureType.TIMESTAMP, document, created)


def notarize(
    key: PrivateKey, target: Signature, created: int, hashed: Iterable[sub.Subpacket] = ()
) -> Signature:
    """A signature over another one, which it names by the hash of what it covers."""
    content = target.notarized()
    digest = hashes.get(target.hash_id).digest(content)
    pointer = sub.TARGET(sub.Target(target.algorithm, target.hash_id, digest))
    return sign(key, SignatureType.NOTARY, content, created, [pointer, *hashed])
