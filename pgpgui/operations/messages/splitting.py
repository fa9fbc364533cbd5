"""Saving a message as armor in parts, one file each, named `.a01` and on as by PGP 2."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from pgpgui.language import tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.writer import armor_in_parts, room_in_part
from pgpgui.openpgp.streams import Chunks, Source
from pgpgui.operations import outputs
from pgpgui.operations.context import Context
from pgpgui.system.files import FileProblem, Target, unused_name

_MOST_PARTS = 99
_LARGEST = limits.ARMOR_PARTS_SIZE - (1 << 20)  # What we can join again, less the parts' headers.


def split(message: Chunks, size: int, *, checksum: bool) -> list[bytes]:
    """Armored texts of at most `size` octets each."""
    most = min(_MOST_PARTS * room_in_part(size), _LARGEST)
    data = Source(message).read(most + 1)
    if len(data) > most:
        raise FileProblem(
            tr_count(
                "It does not fit into {count} part of that size, or is over {size} MiB. Choose "
                "larger parts, or leave it whole.",
                "It does not fit into {count} parts of that size, or is over {size} MiB. Choose "
                "larger parts, or leave it whole.",
                _MOST_PARTS,
                size=_LARGEST >> 20,
            )
        )
    return armor_in_parts(data, size, checksum=checksum)


def save_parts(
    context: Context, whole: Path, parts: Sequence[bytes], inputs: Sequence[Path]
) -> list[Path]:
    """Named after `whole`. None appears before all are written, and none replaces a file."""
    first = unused_name(whole.with_suffix(".a01"))
    paths = [first.with_suffix(f".a{number:02}") for number in range(1, len(parts) + 1)]
    with ExitStack() as stack:
        for path, part in zip(paths, parts, strict=True):
            staged = outputs.staged(context, Target(path), private=False, inputs=inputs)
            stack.enter_context(staged)(part)
    return paths
