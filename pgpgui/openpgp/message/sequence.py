"""Stepping from packet to packet, and reading the signatures that stand apart from a message."""

from collections.abc import Sequence

from pgpgui.language import tr, tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.damage import Tell
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.budget import UNPACKING, Budget
from pgpgui.openpgp.cert.parse import is_pgp2_comment
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.framing import Header, Tag
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.streams import Chunks, Source

_PACKET_COST = 15  # Of reading a short one, as `budget` counts.


def next_header(source: Source, budget: Budget | None = None) -> Header | None:
    """The header of the next packet that is not to be ignored (sections 4.3 and 10.3)."""
    for _ in range(limits.IGNORED_PACKETS + 1):
        header = framing.read_header(source)
        if header is None:
            return None
        if budget:
            budget.spend(_PACKET_COST, UNPACKING)
        is_comment = header.tag == Tag.PUBLIC_SUBKEY and is_pgp2_comment(header.tag, source.peek(1))
        if not is_comment and not framing.is_ignorable(header.tag):
            return header
        Source(framing.body_chunks(source, header)).drain()
    raise LimitExceeded(
        tr_count(
            "There is over {count} packet that means nothing.",
            "There are over {count} packets that mean nothing.",
            limits.IGNORED_PACKETS,
        )
    )


def check_signature_count(count: int) -> None:
    if count > limits.SIGNATURES_PER_MESSAGE:
        raise LimitExceeded(
            tr_count(
                "There is over {count} signature.",
                "There are over {count} signatures.",
                limits.SIGNATURES_PER_MESSAGE,
            )
        )


def signatures_in(source: Source, earlier: Sequence[Signature] = ()) -> list[Signature]:
    """After `earlier` ones, which count towards the limits."""
    found = list(earlier)
    while header := next_header(source):
        if header.tag != Tag.SIGNATURE:
            raise BadData(tr("This holds something other than signatures."))
        check_signature_count(len(found) + 1)
        room = limits.HELD_PER_MESSAGE - sum(len(each.packet.body) for each in found)
        found.append(Signature.parse(framing.read_packet(source, header, room)))
    return found


def read_signatures(chunks: Chunks, tell: Tell | None = None) -> list[Signature]:
    """Detached signatures, whatever their armor calls them: PGP 2 says MESSAGE."""
    signatures: list[Signature] = []
    for block in blocks(chunks, tell):
        if block.cleartext is not None:
            raise BadData(tr("This is signed text, not a detached signature; verify it by itself."))
        if not block.label.endswith("KEY BLOCK"):
            signatures = signatures_in(block.data, signatures)
    if not signatures:
        raise BadData(tr("No OpenPGP signature was found."))
    return signatures
