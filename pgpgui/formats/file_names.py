"""What the names of files hint at. Only their content decides."""

import re
from enum import IntEnum
from pathlib import Path

from pgpgui.openpgp.text import visible
from pgpgui.system.files import is_reserved_on_windows

_ENDING = re.compile(r"(?<=.)\.(gpg|pgp|asc|sig|sign|as\d|a\d\d)$", re.IGNORECASE)
# Browsers add ".txt" to what a server calls text.
_SIGNATURE_ENDING = re.compile(r"(?<=.)\.(sig|sign|signature|asc|gpg|pgp|gpgsig)(\.asc|\.txt)?$")
_LIST_ENDING = re.compile(r"(?<=.)\.(md5|sha\d*|b2|checksum|digest)(sum)?s?(\.txt)?$")
_COPY = re.compile(r" ?\(\d+\)| - copy| copy(?=\.|$)")  # "app (1).iso", "app.tar(2).gz"
_COUNTED = re.compile(r"-\d\d?(?=\.[a-z]|$)|\.\d\d?$")  # Safari's "app-1.iso", wget's "app.iso.1"
_FURTHER_ENDINGS = re.compile(r"(\.[a-z]\w{0,7}|\.7z){1,2}")
_NO_NAME = re.compile(r"-(&\d+)?|_CONSOLE")  # Standard input, a descriptor, and "eyes only".
_NAME_SIZE = 120
_LITERAL_NAME_SIZE = 255


class Likeness(IntEnum):
    """Of a signature's name to a file's."""

    NONE = 0
    LOOSE = 1  # "less-633.sig" for "less-633.tar.gz", which may be for "less-633.zip" instead.
    RENAMED = 2  # "app.iso.sig" for "app (1).iso".
    EXACT = 3


def without_ending(path: Path) -> Path | None:
    """`report.pdf` for `report.pdf.gpg`."""
    name = _ENDING.sub("", path.name)
    return path.with_name(name) if name not in (path.name, ".", "..") else None


def as_published(name: str) -> str:
    """For comparing: without what a browser adds to a second download."""
    return _COPY.sub("", name.lower())


def signed_name(signature: str) -> str | None:
    """The published name of the file that a signature of this name would be for."""
    name, count = _SIGNATURE_ENDING.subn("", as_published(signature))
    return name if count else None


def listed_name(list_name: str) -> str | None:
    """`app.iso` for `app.iso.sha256`, which may hold a digest and no name."""
    name, count = _LIST_ENDING.subn("", signed_name(list_name) or as_published(list_name))
    return name if count else None


def likeness(signature: str, file: str) -> Likeness:
    wanted, name = signed_name(signature), as_published(file)
    if wanted is None or signature == file:
        return Likeness.NONE
    if wanted == name:
        is_exact = _SIGNATURE_ENDING.sub("", signature.lower()) == file.lower()
        return Likeness.EXACT if is_exact else Likeness.RENAMED
    has_more_endings = name.startswith(wanted) and _FURTHER_ENDINGS.fullmatch(name, len(wanted))
    is_loose = (has_more_endings and not signed_name(file)) or _COUNTED.sub("", name) == wanted
    return Likeness.LOOSE if is_loose else Likeness.NONE


def for_message(name: str) -> bytes:
    """In UTF-8, and never one that readers take for an instruction."""
    return b"" if _NO_NAME.fullmatch(name) else _end_of(name, _LITERAL_NAME_SIZE).encode()


def _end_of(name: str, octets: int) -> str:
    """The end, since the ending tells what opens the file."""
    return name.encode(errors="replace")[-octets:].decode(errors="ignore")


def harmless(name: str) -> str:
    """The last part of a name that a stranger chose, fit to suggest on any system; maybe empty."""
    last = "" if _NO_NAME.fullmatch(name) else re.split(r"[/\\:]", name)[-1]
    plain = "".join("_" if each in '*?"<>|' or visible(each) != each else each for each in last)
    short = _end_of(plain, _NAME_SIZE).strip(". ")
    return f"_{short}" if is_reserved_on_windows(short) else short
