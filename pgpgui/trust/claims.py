"""Finding who claims to have certified a key, and later checking single claims.

Both work on the key's packets as they are stored. A well-known key has hundreds of
certifications, of which few are ever needed, and parsing it whole for each would be slow.
"""

from collections.abc import Iterable

from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.streams import Source
from pgpgui.openpgp.wire import Cursor
from pgpgui.trust.certification import (
    Certification,
    claimed_issuers,
    is_certifiable,
    is_too_slow,
    without_copies,
)

Place = tuple[int, int]
"""Where a user ID starts, and where a signature on it does."""

_STEP = 4096  # Reading in steps spares copying all the packets that follow.


def _packet_at(packets: bytes, start: int) -> Packet:
    pieces = (packets[at : at + _STEP] for at in range(start, len(packets), _STEP))
    return next(framing.read_packets(Source(pieces)))


def primary_key(packets: bytes) -> PublicKey:
    first = _packet_at(packets, 0)
    return PublicKey.read(Cursor(first.body), secret_follows=first.tag == Tag.SECRET_KEY)


def claims_in(packets: bytes) -> dict[str, dict[bytes, list[Place]]]:
    """By user ID, then by the issuer's key ID. Nothing is verified."""
    found: dict[str, dict[bytes, list[Place]]] = {}
    source, own = Source([packets]), primary_key(packets).key_id
    user_id, user_id_start, start = None, 0, 0
    for packet in framing.read_packets(source):
        if packet.tag != Tag.SIGNATURE:
            identity = Identity(packet)
            user_id = identity.text if is_certifiable(identity) else None
            user_id_start = start
        elif user_id is not None:
            for key_id in claimed_issuers(Signature.parse(packet)):
                if key_id != own:
                    places = found.setdefault(user_id, {}).setdefault(key_id, [])
                    places.append((user_id_start, start))
        start = source.position
    return found


def check(
    packets: bytes, key: PublicKey, places: Iterable[Place], issuer: PublicKey
) -> list[Certification]:
    """The statements at these places in the packets of `key` that `issuer` really made."""
    if is_too_slow(issuer):
        return []
    starts_by_user_id: dict[int, list[int]] = {}
    for user_id_start, start in places:
        starts_by_user_id.setdefault(user_id_start, []).append(start)
    found = []
    for user_id_start, starts in starts_by_user_id.items():
        identity = Identity(_packet_at(packets, user_id_start))
        claimed = (Signature.parse(_packet_at(packets, start)) for start in starts)
        for signature in without_copies(claimed):
            content = key.hashed(signature.version) + identity.hashed(signature.version)
            if signature.is_sound(issuer, content):
                found.append(Certification.of(signature, issuer))
    return found
