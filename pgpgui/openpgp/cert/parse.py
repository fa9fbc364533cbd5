"""Reading certificates from keyrings and key files (sections 10.1 and 10.2)."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pgpgui.language import later, tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.damage import Tell
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert import placement
from pgpgui.openpgp.cert.merge import admit, merge, merge_all
from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.errors import BadData, LimitExceeded, PgpError, Truncated
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import REVOCATION_TYPES, Signature, SignatureType
from pgpgui.openpgp.streams import CHUNK, Chunks, Source
from pgpgui.openpgp.text import decode, visible

_PRIMARY_TAGS = (Tag.PUBLIC_KEY, Tag.SECRET_KEY)
_SUBKEY_TAGS = (Tag.PUBLIC_SUBKEY, Tag.SECRET_SUBKEY)
_IDENTITY_TAGS = (Tag.USER_ID, Tag.USER_ATTRIBUTE)
# These cover the primary key alone, so they count wherever a program has put them.
_PRIMARY_ONLY = (SignatureType.KEY_REVOCATION, SignatureType.DIRECT_KEY)
# How a primary key begins, for going on after damage.
_KEY_START = re.compile(
    rb"(?:[\x94\x98].|[\x95\x99][\x00-\x20]."  # A secret or public key's header: legacy format,
    rb"|[\xc5\xc6](?:[\x20-\xbf]|[\xc0-\xdf].))"  # or OpenPGP format.
    rb"[\x04-\x06]...."  # The version and the creation time.
    rb"[\x01\x11\x13\x16\x1b\x1c\x1e\x1f]",  # An algorithm that can sign.
    re.DOTALL,
)
_SORTING_KEPT = 100_000  # As `budget` counts.
_KEY_START_SIZE = 16  # More than any match, so that none is missed at the end of a window.
_HEAD_SIZE = 4096  # Room for a revocation, and whatever filler comes before it.
_NAME_SIZE = 200
_FIRST_PRINTABLE = 0x20
_TOO_LARGE = later("The key has far more packets or octets than any real one.")


class NoKeys(BadData):
    def __init__(self) -> None:
        super().__init__(tr("No OpenPGP key was found."))


class Refusal(NamedTuple):
    """Something that could not be read, and why."""

    error: PgpError
    name: str = ""  # The first user ID beside it, safe to show.


Found = Cert | Signature | Refusal
"""A signature by itself is a revocation: of a key, a subkey or a user ID."""


def scan(chunks: Chunks, tell: Tell | None = None) -> Iterator[Found]:
    """All that can be read in armored or binary input. One bad key does not stop the others."""
    found_any, budget = False, Budget()
    try:
        for block in blocks(chunks, tell):
            if block.cleartext is None and (not block.label or starts_keys(block.data)):
                for found in scan_packets(block.data, budget):
                    found_any = True
                    yield found
    except BadData as error:
        yield Refusal(error)
    else:
        if not found_any:
            yield Refusal(NoKeys())


def starts_keys(source: Source) -> bool:
    """Whether these packets begin as keys do. Damage counts, so that it gets reported."""
    try:
        head = Source([source.peek(_HEAD_SIZE)])
    except BadData:
        return True
    try:
        while header := framing.read_header(head):
            if header.tag == Tag.SIGNATURE:
                first = Signature.parse(framing.read_packet(head, header))
                return first.type in REVOCATION_TYPES
            if not framing.is_ignorable(header.tag) and header.tag != Tag.PUBLIC_SUBKEY:
                return header.tag in _PRIMARY_TAGS
            framing.read_packet(head, header)
    except BadData:
        pass
    return False


def scan_packets(source: Source, budget: Budget | None = None) -> Iterator[Found]:
    """`budget` is that of the whole input, where this is only a part of it."""
    budget = budget or Budget()
    key_ids: set[bytes] = set()
    for packets in _transferable_keys(source):
        if isinstance(packets, Refusal):
            yield packets
        elif _is_key(packets):
            try:
                cert = _admit(packets, budget)
            except PgpError as error:
                yield Refusal(error, _name_in(packets))
            else:
                yield cert
                yield from _revocations_of_earlier_keys(cert, key_ids)
                key_ids.add(cert.key.key_id)
        else:
            yield from _bare_revocations(packets)


def _transferable_keys(source: Source, *, bounded: bool = True) -> Iterator[list[Packet] | Refusal]:
    """The packets from each primary key up to the next, after any that come before the first."""
    packets: list[Packet] = []
    seen_key = False
    start = end_of_last_key = source.position
    while True:
        header = None
        try:
            header = framing.read_header(source)
            if header is None or header.tag in _PRIMARY_TAGS:
                if _is_key(packets):
                    end_of_last_key = source.position
                yield packets
                packets, start = [], source.position
            if header is None:
                return
            seen_key |= header.tag in _PRIMARY_TAGS
            if not seen_key and header.tag in framing.DATA_TAGS:
                raise NoKeys()
            size = source.position - start
            if bounded and (len(packets) == limits.PACKETS_PER_KEY or size > limits.KEY_SIZE):
                raise LimitExceeded(tr(_TOO_LARGE))
            packets.append(framing.read_packet(source, header))
        except BadData as error:
            # A key that breaks off may lack its revocation. Mere junk after one takes nothing away.
            if header is None and not isinstance(error, Truncated) and not _has_failed(source):
                yield packets
                packets = []
            yield Refusal(error, _name_in(packets))
            packets = []
            if not seen_key or not _skip_to_key(source, end_of_last_key + limits.JUNK):
                return


def _is_key(packets: list[Packet]) -> bool:
    return bool(packets) and packets[0].tag in _PRIMARY_TAGS


def _has_failed(source: Source) -> bool:
    """Whether the fault is in what feeds the packets, such as their armor."""
    try:
        source.peek(1)
    except BadData:
        return True
    return False


def _skip_to_key(source: Source, last_position: int) -> bool:
    try:
        while source.position < last_position and (window := source.peek(CHUNK)):
            found = _KEY_START.search(window)
            source.read(found.start() if found else max(1, len(window) - _KEY_START_SIZE))
            if found:
                return True
    except BadData:
        pass
    return False


def _name_in(packets: list[Packet]) -> str:
    for packet in packets:
        if packet.tag == Tag.USER_ID:
            return visible(decode(packet.body[:_NAME_SIZE]))
    return ""


def _admit(packets: list[Packet], budget: Budget) -> Cert:
    budget.earn(sum(len(packet.body) for packet in packets))
    return admit(_assemble(packets), budget)


def _reopen(packets: list[Packet]) -> Cert:
    """Only a key that an earlier version kept needs sorting, but junk invites it at each read."""
    budget = Budget(_SORTING_KEPT)
    budget.earn(sum(len(packet.body) for packet in packets))
    return merge(_assemble(packets), budget=budget)


def _bare_revocations(packets: list[Packet]) -> Iterator[Found]:
    meant = [packet for packet in packets if not _is_filler(packet)]
    signatures = [Signature.parse(packet) for packet in meant if packet.tag == Tag.SIGNATURE]
    revocations = [each for each in signatures if each.type in REVOCATION_TYPES]
    yield from revocations
    if len(revocations) < len(meant):
        yield Refusal(NoKeys())


def _revocations_of_earlier_keys(cert: Cert, key_ids: set[bytes]) -> Iterator[Signature]:
    """One that was appended to a file of several keys stands behind the last of them."""
    for signature in cert.primary.signatures:
        if (
            signature.type == SignatureType.KEY_REVOCATION
            and not signature.may_be_by(cert.key)
            and not key_ids.isdisjoint(signature.issuer_ids)
            and not placement.may_cover(cert, signature, None)
        ):
            yield signature


def is_pgp2_comment(tag: int, body: bytes) -> bool:
    """RFC 1991 gave comments the tag that subkeys have now; a subkey starts with a version."""
    return tag == Tag.PUBLIC_SUBKEY and (not body or body[0] >= _FIRST_PRINTABLE)


def _is_filler(packet: Packet) -> bool:
    return framing.is_ignorable(packet.tag) or is_pgp2_comment(packet.tag, packet.body)


def _read_key(packet: Packet, secrets: list[SecretKey]) -> tuple[PublicKey, bytes]:
    """The public key and its own packet header, if it has one. A secret is added to `secrets`."""
    if packet.tag in (Tag.PUBLIC_KEY, Tag.PUBLIC_SUBKEY):
        return PublicKey.parse(packet.body), packet.header
    secrets.append(SecretKey.parse(packet))
    return secrets[-1].public, b""


def _assemble(packets: list[Packet]) -> Cert:
    direct: list[Signature] = []
    groups: list[tuple[Packet, list[Signature]]] = []
    unknown: list[Part[Packet]] = []
    for packet in packets[1:]:
        if packet.tag == Tag.SIGNATURE:
            signature = Signature.parse(packet)
            if groups and signature.type not in _PRIMARY_ONLY:
                _, signatures = groups[-1]
                signatures.append(signature)
            else:
                direct.append(signature)
        elif packet.tag >= framing.FIRST_NONCRITICAL_TAG:
            unknown.append(Part(packet))
        elif _is_filler(packet):
            continue
        elif packet.tag in _IDENTITY_TAGS + _SUBKEY_TAGS:
            groups.append((packet, []))
        else:  # A critical packet that is not understood spoils the sequence (section 4.3).
            raise BadData(
                tr("The key holds a packet of type {type}, which keys may not.", type=packet.tag)
            )
    secrets: list[SecretKey] = []
    key, header = _read_key(packets[0], secrets)
    identities: list[Part[Identity]] = []
    subkeys: list[Part[PublicKey]] = []
    for packet, signatures in groups:
        if packet.tag in _IDENTITY_TAGS:
            identities.append(Part(Identity(packet), tuple(signatures)))
            continue
        try:
            subkey, subkey_header = _read_key(packet, secrets)
        except PgpError:
            unknown.append(Part(packet, tuple(signatures)))
        else:
            subkeys.append(Part(subkey, tuple(signatures), subkey_header))
    return Cert(
        primary=Part(key, tuple(direct), header),
        unverified_identities=tuple(identities),
        unverified_subkeys=tuple(subkeys),
        unverified_others=tuple(unknown),
        unverified_secrets=tuple(secrets),
    )


def read_certs(chunks: Chunks, tell: Tell | None = None) -> list[Cert]:
    """Every certificate, merged. Raises at the first thing that cannot be read."""
    certs, revocations = [], []
    for found in scan(chunks, tell):
        if isinstance(found, Refusal):
            raise found.error
        if isinstance(found, Cert):
            certs.append(found)
        else:
            revocations.append(found)
    if not certs:
        raise NoKeys()
    certs, budget = merge_all(certs), Budget()
    for revocation in dict.fromkeys(revocations):
        certs = [placement.with_revocation(cert, revocation, budget) or cert for cert in certs]
    return certs


def read_kept(source: Source) -> Iterator[Cert | Refusal]:
    """From a keyring or a backup, which opens whole whatever today's limits are."""
    for packets in _transferable_keys(source, bounded=False):
        if isinstance(packets, Refusal):
            yield packets
        elif _is_key(packets):
            try:
                yield _reopen(packets)
            except PgpError as error:
                yield Refusal(error, _name_in(packets))


def read_cert(data: bytes) -> Cert:
    """The one certificate that `bytes` has written."""
    found = list(read_kept(Source([data]))) or [Refusal(NoKeys())]
    if isinstance(found[0], Refusal):
        raise found[0].error
    return merge_all(each for each in found if isinstance(each, Cert))[0]
