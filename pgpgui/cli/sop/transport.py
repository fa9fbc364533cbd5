"""Subcommands that add and remove armor."""

from collections.abc import Iterator

from pgpgui.cli.sop import indirect, stdio
from pgpgui.cli.sop.command import Call, Command, choice
from pgpgui.language import later, tr
from pgpgui.openpgp.armor.writer import Label, armor
from pgpgui.openpgp.blocks import Block, blocks
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.message.reader import Kind, kind_of
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.streams import CHUNK, Source

_LABELS = {
    "sig": Label.SIGNATURE,
    "key": Label.SECRET_KEY,
    "cert": Label.PUBLIC_KEY,
    "message": Label.MESSAGE,
}
# The packets whose version says whether their readers may still need the armor checksum.
_VERSIONED = {
    Tag.PUBLIC_KEY,
    Tag.SECRET_KEY,
    Tag.SIGNATURE,
    Tag.ONE_PASS_SIGNATURE,
    Tag.PUBLIC_KEY_SESSION_KEY,
    Tag.PASSWORD_SESSION_KEY,
}


def _blocks() -> Iterator[tuple[Block, Kind]]:
    kind = Kind.UNKNOWN
    for block in blocks(stdio.data(), indirect.tell):
        kind = kind_of(block)
        if kind is Kind.CLEARTEXT:
            raise BadData(tr("Clearsigned text has no other form; inline-detach takes it apart."))
        if kind is Kind.UNKNOWN:
            break
        yield block, kind
    if kind is Kind.UNKNOWN:
        raise BadData(tr("No OpenPGP data was found."))


def _first_packets(block: Block) -> list[tuple[int, bytes]]:
    """Their tags and first octets."""
    head, found = Source([block.data.peek(CHUNK)]), []
    try:
        while header := framing.read_header(head):
            found.append((header.tag, head.peek(1)))
            framing.read_packet(head, header)
    except BadData:
        pass  # The look ahead ends in the middle of a packet.
    return found


def _label_for(kind: Kind, tags: set[int]) -> Label:
    if kind is Kind.KEYS:
        is_secret = Tag.SECRET_KEY in tags or Tag.SECRET_SUBKEY in tags
        return Label.SECRET_KEY if is_secret else Label.PUBLIC_KEY
    return Label.SIGNATURE if kind is Kind.SIGNATURES else Label.MESSAGE


def _armor(call: Call) -> None:
    with stdio.held_back() as write:
        for block, kind in _blocks():
            packets = _first_packets(block)
            label = _LABELS.get(call.options.label) or _label_for(kind, {tag for tag, _ in packets})
            versions = {first for tag, first in packets if tag in _VERSIONED}
            is_all_v6 = versions == {b"\6"}  # Then there is no checksum (RFC 9580, section 6.1).
            for text in armor(label, block.data, checksum=not is_all_v6):
                write(text)


def _dearmor(_: Call) -> None:
    with stdio.held_back() as write:
        for block, _kind in _blocks():
            for chunk in block.data:
                write(chunk)


COMMANDS = (
    Command(
        "armor",
        later("turn binary data into text"),
        _armor,
        (choice("--label", "auto", *_LABELS, dest="label"),),
    ),
    Command("dearmor", later("turn armored text into binary data"), _dearmor),
)
