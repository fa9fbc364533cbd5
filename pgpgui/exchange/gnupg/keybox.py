"""GnuPG's pubring.kbx: a row of blobs, of which those of type 2 hold OpenPGP packets."""

import struct
from collections.abc import Iterator

from pgpgui.language import tr
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert.parse import Found, Refusal, scan_packets
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.streams import Source

_START = struct.Struct(">IB")  # The length, which counts itself, and the type.
_KEY_HEAD = struct.Struct(">IBBHII")  # Then version, flags, and the packets' offset and length.
_HEADER, _OPENPGP, _X509 = 1, 2, 3
_EPHEMERAL = 2  # GnuPG does not list these either.


def is_keybox(head: bytes) -> bool:
    return head[4:5] == bytes([_HEADER]) and head[8:12] == b"KBXf"


def _blobs(source: Source) -> Iterator[tuple[int, bytes]]:
    while start := source.peek(_START.size):
        length, type_ = _START.unpack(start) if len(start) == _START.size else (0, 0)
        blob = source.read(length)
        if length < _START.size or len(blob) < length:
            raise BadData(tr("The keybox is damaged or cut off; keys past that point are missing."))
        yield type_, blob


def _keys_in(blob: bytes, budget: Budget) -> Iterator[Found]:
    *_, flags, offset, length = _KEY_HEAD.unpack_from(blob.ljust(_KEY_HEAD.size, b"\0"))
    if offset < _KEY_HEAD.size or length == 0 or offset + length > len(blob):
        yield Refusal(BadData(tr("An entry of the keybox is damaged.")))
    elif not flags & _EPHEMERAL:
        yield from scan_packets(Source([blob[offset : offset + length]]), budget)


def scan_keybox(source: Source) -> Iterator[Found]:
    """As `cert.parse.scan`: one bad entry does not stop the others."""
    certificates, budget = 0, Budget()
    try:
        for type_, blob in _blobs(source):
            if type_ == _X509:
                certificates += 1
            elif type_ == _OPENPGP:
                yield from _keys_in(blob, budget)
    except BadData as error:
        yield Refusal(error)
    if certificates:
        yield x509_refusal(certificates)


def x509_refusal(count: int) -> Refusal:
    reason = tr(
        "S/MIME (X.509) certificates are not OpenPGP keys; {number} stayed behind.", number=count
    )
    return Refusal(BadData(reason))
