"""Tar headers that gpgtar reads, and member names that are safe to unpack."""

import os
import tarfile
from contextlib import suppress
from copy import copy

from pgpgui.system.files import is_reserved_on_windows

LARGEST_OCTAL = 8**11 - 1  # In a ustar header's size or time: 8 GiB less one octet.
# The last octets of these two fields. gpgtar calls a header corrupt unless they are NUL.
_NAME_END, _PREFIX_END = 99, 499


def member_header(member: tarfile.TarInfo) -> bytes:
    """Plain ustar wherever it fits, since older gpgtar knows nothing else."""
    with suppress(ValueError):
        header = member.tobuf(tarfile.USTAR_FORMAT, "utf-8")
        if header[_NAME_END] == 0 and header[_PREFIX_END] == 0:
            return header
    return _pax_header(member) + _abridged_header(member)


def _pax_header(member: tarfile.TarInfo) -> bytes:
    extended = copy(member)
    extended.pax_headers = {"path": member.name}
    return extended.tobuf(tarfile.PAX_FORMAT, "utf-8")[: -tarfile.BLOCKSIZE]


def _abridged_header(member: tarfile.TarInfo) -> bytes:
    """What follows a pax header. gpgtar takes only names from that, and the size from here."""
    abridged = copy(member)
    abridged.name, abridged.linkname = _abridged(member.name), _abridged(member.linkname)
    if member.size > LARGEST_OCTAL:
        return abridged.tobuf(tarfile.GNU_FORMAT, "utf-8")  # Which has sizes in base 256.
    return abridged.tobuf(tarfile.USTAR_FORMAT, "utf-8")


def _abridged(name: str) -> str:
    """With room for a folder's slash and the final NUL."""
    return name.encode(errors="replace")[: _NAME_END - 1].decode(errors="ignore")


def safe_steps(name: str) -> list[str] | None:
    """The steps of a name that stays inside its folder."""
    parts = [part for part in name.split("/") if part not in ("", ".")]
    if name.startswith("/") or ".." in parts or "\0" in name:
        return None
    if os.name == "nt" and any(map(is_reserved_on_windows, parts)):
        return None
    return parts
