"""How a key is named: in a line, in a list, by its fingerprint, and as a file."""

import re
from collections.abc import Sequence
from pathlib import Path

from pgpgui.language import fill, isolated, listed, tr
from pgpgui.openpgp.text import grouped, visible
from pgpgui.operations.keys.listing import Entry
from pgpgui.ui.kit.widgets import shortened
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.direction import in_order

_NAMED = 5  # In a list; the rest are counted.


def fingerprint_end(fingerprint: str) -> str:
    return f"…{grouped(fingerprint[-8:])}"


def fingerprint_lines(fingerprint: str) -> str:
    """In rows of whole groups, which are easy to read aloud."""
    width = 20 if len(fingerprint) == 40 else 16
    return "\n".join(
        grouped(fingerprint[at : at + width]) for at in range(0, len(fingerprint), width)
    )


def name_over_fingerprint(name: str, fingerprint: str) -> str:
    return fill("{name}\n{digits}", name=name, digits=grouped(fingerprint))


def key_label(entry: Entry, user_id: str | None = None, *, short: bool = False) -> str:
    """With the fingerprint's end, since anyone can take any name. `short` is for a single line."""
    name = shortened(visible(user_id) if user_id else entry.label, 44 if short else 200)
    return in_order(f"{isolated(name)}  ({fingerprint_end(entry.fingerprint)})")


def key_lines(entries: Sequence[Entry]) -> str:
    lines = [key_label(entry) for entry in entries[:_NAMED]]
    more = len(entries) - len(lines)
    return "\n".join([*lines, tr("and {count} more", count=more)] if more else lines)


def first_few(names: Sequence[str], shown: int = _NAMED) -> str:
    """In a row, with the rest counted."""
    if len(names) <= shown:
        return listed(names)
    return tr("{names} and {count} more", names=listed(names[:shown]), count=len(names) - shown)


def file_name(shell: Shell, fingerprints: Sequence[str], ending: str = ".asc") -> Path:
    """Only letters and digits of a key's name reach the file name."""
    entry = shell.listing.entries.get(fingerprints[0]) if len(fingerprints) == 1 else None
    if entry is None:
        return Path(f"keys{ending}")
    name = re.sub(r"\W+", "-", entry.name or entry.email).strip("-")[:40]
    return Path(f"{name or 'key'}-{entry.fingerprint[-8:]}{ending}")
