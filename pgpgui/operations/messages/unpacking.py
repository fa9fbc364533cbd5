"""Unpacking a stranger's tar into a new folder. Only plain files and folders are made."""

import errno
import os
import tarfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pgpgui.formats.tar import safe_steps
from pgpgui.language import later, tr
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.streams import file_chunks
from pgpgui.openpgp.text import visible
from pgpgui.operations import outputs
from pgpgui.operations.context import Context
from pgpgui.system import files

_UNFIT_NAME = {errno.ENAMETOOLONG, errno.EILSEQ, errno.EINVAL}  # For this file system.
if os.name == "nt":
    _UNFIT_NAME.add(errno.ENOENT)  # Its word for a path that is too long.
_DAMAGED = later("The archive is damaged, so it was not unpacked.")


@dataclass(frozen=True)
class Unpacked:
    folder: Path
    skipped: tuple[str, ...]  # Names, safe to show.


def is_archive(path: Path) -> bool:
    with files.opened(path) as file:
        return file.read(tarfile.BLOCKSIZE)[257:262] == b"ustar"


def unpack(context: Context, archive: Path) -> Unpacked:
    """Beside the archive, and named after it."""
    name = archive.name.removesuffix(".tar")
    folder = files.unused_name(archive.with_name(name if name.strip(".") else "folder"))
    with outputs.staged_folder(context, folder) as staging:
        try:
            with (
                files.opened(archive) as file,
                files.explained("write", folder),
                tarfile.open(fileobj=file, mode="r:", encoding="utf-8") as tar,
            ):
                skipped = _extract_all(context, tar, staging)
                _check_end(archive, tar.offset)
        except (tarfile.TarError, ValueError, OverflowError, RecursionError, MemoryError):
            raise BadData(tr(_DAMAGED)) from None
    return Unpacked(folder, skipped)


def _check_end(archive: Path, offset: int) -> None:
    """`tarfile` takes a damaged header for the end, which would silently drop what follows."""
    with files.opened(archive) as file:
        file.seek(offset)
        if any(chunk.strip(b"\0") for chunk in file_chunks(file)):
            raise BadData(tr(_DAMAGED))


def _extract_all(context: Context, tar: tarfile.TarFile, staging: Path) -> tuple[str, ...]:
    members = []
    for member in tar:
        context.check()
        if member.size < 0 or tar.offset <= member.offset:  # `tarfile` would go round for ever.
            raise BadData(tr(_DAMAGED))
        members.append((member, safe_steps(member.name)))
    done, total = 0, sum(member.size for member, _ in members if member.isreg())
    files.check_space(staging, total + 4096 * len(members))
    # An archive of one folder unpacks as that folder, not inside another.
    named = [(member, parts) for member, parts in members if parts]
    is_wrapped = len({parts[0] for _, parts in named}) == 1 and all(
        member.isdir() for member, parts in named if len(parts) == 1
    )
    skipped = []
    for member, parts in members:
        context.progress(done, total)
        steps = parts or []
        path = staging.joinpath(*(steps[1:] if is_wrapped else steps))
        if parts is None or not _extract(context, tar, member, path):
            skipped.append(visible(member.name[:200]))
        done += member.size
    return tuple(skipped)


def _extract(context: Context, tar: tarfile.TarFile, member: tarfile.TarInfo, path: Path) -> bool:
    content = tar.extractfile(member) if member.isreg() else None
    mode = 0o700 if member.mode & 0o100 else 0o600
    try:
        if member.isdir():
            path.mkdir(0o700, parents=True, exist_ok=True)
        if content is None:
            return member.isdir()
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        with files.create(path, mode) as file:
            for chunk in file_chunks(content):
                context.check()
                file.write(chunk)
    except (FileExistsError, NotADirectoryError):
        return False  # A second member of the same name.
    except OSError as error:
        if error.errno not in _UNFIT_NAME:
            raise
        return False
    with suppress(OSError, OverflowError, ValueError):
        os.utime(path, (member.mtime, member.mtime))
    return True
