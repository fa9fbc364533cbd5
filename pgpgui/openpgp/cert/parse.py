"""Reading certificates from keyrings and key files (sections 10.1 and 10.2)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pgpgui.openpgp.armor.damage import Tell
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.cert.merge import merge_all, merge_parts, merge_secrets
from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.errors import BadData, PgpError, Truncated
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.streams import CHUNK, Chunks, Source
from pgpgui.openpgp.text import decode, visible

_PRIMARY_TAGS = (Tag.PUBLIC_KEY, Tag.SECRET_KEY)
_SUBKEY_TAGS = (Tag.PUBLIC_SUBKEY, Tag.SECRET_SUBKEY)
_IDENTITY_TAGS = (Tag.USER_ID, Tag.USER_ATTRIBUTE)
# These cover the primary key alone, so they count wherever a program has put them.
_PRIMARY_ONLY = (SignatureType.KEY_REVOCATION, SignatureType.DIRECT_KEY)
# A primary key's header, version, date and signing algorithm.
_KEY_START = re.compile(
    rb"(?:[\x94\x98].|[\x95\x99][\x00-\x20].|[\xc5\xc6](?:[\x20-\xbf]|[\xc0-\xdf].))"
    rb"[\x04-\x06]....[\x01\x11\x13\x16\x1b\x1c\x1e\x1f]",
    re.DOTALL,
)
NO_KEYS = "No OpenPGP key was found."


@dataclass(frozen=True)
class Refusal:
    """Something that could not be read, and why."""

    error: PgpError
    name: str = ""  # The first user ID beside it, safe to show.


Found = Cert | Signature | Refusal
"""A signature by itself is a revocation certificate."""


def scan(chunks: Chunks, tell: Tell | None = None) -> Iterator[Found]:
    """All that can be read in armored or binary input. One bad key does not stop the others."""
    found_any = False
    try:
        for block in blocks(chunks, tell):
            if block.cleartext is None and (not block.label or starts_keys(block.data)):
                for found in scan_packets(block.data):
                    found_any = True
                    yield found
    except BadData as error:
        yield Refusal(error)
    else:
        if not found_any:
            yield Refusal(BadData(NO_KEYS))


def starts_keys(source: Source) -> bool:
    """Whether these packets begin as keys do. Damage counts, so that it gets reported."""
    try:
        head = Source([source.peek(4096)])
    except BadData:
        return True
    try:
        while header := framing.read_header(head):
            if header.tag == Tag.SIGNATURE:
                first = Signature.parse(framing.read_packet(head, header))
                return first.type == SignatureType.KEY_REVOCATION
            if not framing.is_ignorable(header.tag) and header.tag != Tag.PUBLIC_SUBKEY:
                return header.tag in _PRIMARY_TAGS
            framing.read_packet(head, header)
    except BadData:
        pass
    return False


def scan_packets(source: Source) -> Iterator[Found]:
    packets: list[Packet] = []
    seen_key = False
    while True:
        header = None
        try:
            header = framing.read_header(source)
            if header is None or header.tag in _PRIMARY_TAGS:
                yield from _finish(packets)
                packets = []
            if header is None:
                return
            seen_key |= header.tag in _PRIMARY_TAGS
            if not seen_key and header.tag in framing.DATA_TAGS:
                raise BadData(NO_KEYS)
            packets.append(framing.read_packet(source, header))
        except BadData as error:
            # A key that breaks off may lack its revocation. Mere junk after one takes nothing away.
            if header is None and not isinstance(error, Truncated) and not _has_failed(source):
                yield from _finish(packets)
                packets = []
            yield Refusal(error, _name_in(packets))
            packets = []
            if not seen_key or not _skip_to_key(source):
                return


def _has_failed(source: Source) -> bool:
    try:
        source.peek(1)
    except BadData:
        return True
    return False


def _skip_to_key(source: Source) -> bool:
    try:
        while window := source.peek(CHUNK):
            found = _KEY_START.search(window)
            source.read(found.start() if found else max(1, len(window) - 16))
            if found:
                return True
    except BadData:
        pass
    return False


def _name_in(packets: list[Packet]) -> str:
    return next((visible(decode(p.body[:200])) for p in packets if p.tag == Tag.USER_ID), "")


def _finish(packets: list[Packet]) -> Iterator[Found]:
    if packets and packets[0].tag in _PRIMARY_TAGS:
        try:
            yield _assemble(packets)
        except PgpError as error:
            yield Refusal(error, _name_in(packets))
        return
    meant = [packet for packet in packets if not _is_filler(packet)]
    signatures = [Signature.parse(packet) for packet in meant if packet.tag == Tag.SIGNATURE]
    revocations = [each for each in signatures if each.type == SignatureType.KEY_REVOCATION]
    yield from revocations
    if len(revocations) < len(meant):
        yield Refusal(BadData(NO_KEYS))


def is_pgp2_comment(tag: int, body: bytes) -> bool:
    """RFC 1991 gave comments the tag that subkeys have now; a subkey starts with a version."""
    return tag == Tag.PUBLIC_SUBKEY and (not body or body[0] >= 0x20)


def _is_filler(packet: Packet) -> bool:
    return framing.is_ignorable(packet.tag) or is_pgp2_comment(packet.tag, packet.body)


def _read_key(packet: Packet, secrets: list[SecretKey]) -> tuple[PublicKey, bytes]:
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
            on_primary = not groups or signature.type in _PRIMARY_ONLY
            (direct if on_primary else groups[-1][1]).append(signature)
        elif packet.tag >= framing.FIRST_NONCRITICAL_TAG:
            unknown.append(Part(packet))
        elif _is_filler(packet):
            continue
        elif packet.tag in _IDENTITY_TAGS + _SUBKEY_TAGS:
            groups.append((packet, []))
        else:
            raise BadData(f"The key holds a packet of type {packet.tag}, which keys may not.")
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
        Part(key, (), header).adding(direct),
        merge_parts(identities),
        merge_parts(subkeys),
        merge_parts(unknown),
        merge_secrets(secrets),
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
        raise BadData(NO_KEYS)
    for revocation in revocations:
        certs = [
            cert.adding(revocation) if cert.is_signed(revocation, cert.key) else cert
            for cert in certs
        ]
    return merge_all(certs)


def read_cert(data: bytes) -> Cert:
    """The one certificate in binary data."""
    found = next(scan_packets(Source([data])), None)
    if not isinstance(found, Cert):
        raise found.error if isinstance(found, Refusal) else BadData(NO_KEYS)
    return found
