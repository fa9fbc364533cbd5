"""Whether other programs can read a signature packet, and making it so that they can.

GnuPG and RNP give up on a whole key, or on the rest of a file, at one packet that they cannot read.
"""

from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto import algorithms
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.key import (
    V4_FINGERPRINT_SIZE,
    V6_FINGERPRINT_SIZE,
    PublicKey,
)
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.wire import Cursor, counted, mpi

_AREA_SIZE = 10_000  # GnuPG's limit.
_SUBPACKETS = 64  # RNP's.
_SIZES = {  # RNP is stricter about these than we are.
    sub.REVOKER.type: (2 + V4_FINGERPRINT_SIZE, 2 + V6_FINGERPRINT_SIZE),
    sub.ISSUER.type: (1 + V4_FINGERPRINT_SIZE, 1 + V6_FINGERPRINT_SIZE),
    sub.TARGET.type: range(2 + 16, 2 + 64 + 1),  # Two IDs, and a digest from MD5's to SHA-512's.
}
# How many MPIs make a signature, in the algorithms from before RFC 9580 (sections 5.2.3.1 to 3).
_NUMBERS = {
    algorithms.RSA: 1,
    algorithms.RSA_SIGN: 1,
    algorithms.ELGAMAL: 2,
    algorithms.DSA: 2,
    algorithms.ECDSA: 2,
    algorithms.ELGAMAL_SIGN: 2,
    algorithms.EDDSA_LEGACY: 2,
}


def predates_rfc9580(signature: Signature) -> bool:
    """Else GnuPG 2.2 or RNP 0.16 cannot read it, however well it is formed."""
    return signature.version <= 4 and signature.algorithm in _NUMBERS


def is_portable(signature: Signature, *, is_embedded: bool = False) -> bool:
    if signature.unreadable or not numbers(signature):
        return False
    hashed_area, unhashed_area = signature.hashed_area, signature.unhashed_area
    if signature.version < 6 and max(len(hashed_area), len(unhashed_area)) > _AREA_SIZE:
        return False
    # Not through `Signature.hashed`, which would keep them all for a flooded key.
    unhashed = list(sub.split(unhashed_area))
    subpackets = [*sub.split(hashed_area), *unhashed]
    if len(subpackets) > _SUBPACKETS:
        return False
    if sub.CREATED.type in [each.type for each in unhashed]:  # RNP stops at it.
        return False
    for subpacket in subpackets:
        if not _is_well_formed(subpacket, signature.version):
            return False
    if sub.EMBEDDED.type in [each.type for each in subpackets]:
        return not is_embedded and all(
            is_portable(each, is_embedded=True)
            and (predates_rfc9580(each) or not predates_rfc9580(signature))
            for each in signature.embedded
        )
    return True


def numbers(signature: Signature) -> tuple[int | bytes, ...]:
    """Its value, whichever way that is written; empty if it is malformed."""
    if signature.algorithm not in _NUMBERS:
        return (signature.value,) if signature.value else ()
    fields = Cursor(signature.value)
    try:
        found = [fields.mpi_octets() for _ in range(_NUMBERS[signature.algorithm])]
        fields.end()
    except BadData:
        return ()
    fits = all(0 < 8 * len(each) <= limits.KEY_BITS for each in found)
    return tuple(map(int.from_bytes, found)) if fits else ()


def _is_well_formed(subpacket: sub.Subpacket, version: int) -> bool:
    kind, size = sub.KINDS.get(subpacket.type), len(subpacket.data)
    if kind is None:
        return not subpacket.critical
    if size == 0 or (kind.type in _SIZES and size not in _SIZES[kind.type]):
        return False
    if version <= 4 and kind is sub.ISSUER and subpacket.data[0] != 4:
        return False
    try:
        kind.decode(subpacket.data)
    except BadData:
        return False
    return True


def repaired(
    signature: Signature, signer: PublicKey, content: bytes, back: Signature | None = None
) -> Signature:
    """With what `signer` did not sign put right. `back` is its valid back-signature.

    We overlook these changes, which anyone can make, but each costs a key its user ID or subkey
    elsewhere: GnuPG obeys the unhashed area and tries only the first back-signature, RNP wants the
    digest's first octets right, and Sequoia the bit counts.
    """
    unhashed = _plain_unhashed_area(signature, signer, back)
    if tuple(unhashed) != signature.unhashed:
        signature = signature.with_unhashed(unhashed)
    salt = counted(signature.salt) if signature.version == 6 else b""
    value = signature.value
    if signature.algorithm in _NUMBERS:
        value = b"".join(map(mpi, numbers(signature))) or value
    head = signature.packet.body[: signature.areas_end]
    body = head + signature.digest_of(content)[:2] + salt + value
    is_unchanged = body == signature.packet.body
    return signature if is_unchanged else Signature.parse(Packet(Tag.SIGNATURE, body))


def _plain_unhashed_area(
    signature: Signature, signer: PublicKey, back: Signature | None
) -> list[sub.Subpacket]:
    key_id = sub.ISSUER_ID(signer.key_id)
    fingerprint = sub.ISSUER(sub.Fingerprint(signer.version, signer.fingerprint))
    needed = [key_id] if signature.version == 4 else []  # GnuPG 2.2 goes by no fingerprint.
    if back:
        needed.append(sub.EMBEDDED(back.packet.body))

    def is_harmless(subpacket: sub.Subpacket) -> bool:
        if subpacket.type == sub.EMBEDDED.type and back is None:
            return True  # It may be of a kind that we cannot check.
        is_ignored = subpacket.type not in sub.KINDS and not subpacket.critical
        return is_ignored or subpacket in (key_id, fingerprint, *needed)

    kept = list(filter(is_harmless, signature.unhashed))
    present = {(each.type, each.data) for each in (*signature.hashed, *kept)}
    return kept + [each for each in needed if (each.type, each.data) not in present]


def with_bare_unhashed_area(signature: Signature) -> Signature:
    """With only what a reader needs there: the issuer, and a subkey's signature."""
    issuers = [sub.ISSUER_ID(each) for each in signature.issuer_ids if signature.version == 4]
    embedded = [
        each
        for each in signature.unhashed
        if each.type == sub.EMBEDDED.type and is_portable(signature.with_unhashed([each]))
    ]
    return signature.with_unhashed([*issuers, *embedded[:1]])
