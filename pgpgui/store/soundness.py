"""Remembering that the keyring's file was found sound, for as long as only pgpgui changes it."""

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

NOTE_NAME = "keyring.checked"
LARGE = 4 << 20  # Octets. A smaller keyring is quick to check, so every process does.
_GOOD_SECONDS = 24 * 60 * 60  # A failing disk changes a file without changing its dates.

State = tuple[int, ...]


class _Finding(NamedTuple):
    state: State
    checked: float  # When the whole file last was.


_findings: dict[Path, _Finding] = {}


def state_of(path: Path) -> State:
    """Changes whenever a program writes to the file, or replaces it. Empty if it is missing."""
    try:
        found = path.stat()
    except OSError:
        return ()
    return found.st_size, found.st_ino, found.st_mtime_ns, found.st_ctime_ns


def _is_large(state: State) -> bool:
    return bool(state) and state[0] >= LARGE


def last_check(path: Path, *, for_writing: bool) -> float | None:
    """When the file was checked, or None if it has to be now."""
    state, finding = state_of(path), _findings.get(path)
    if for_writing and _is_large(state):
        finding = None  # Another process may have met damage, and taken the note away.
    if (finding is None or finding.state != state) and _is_large(state):
        with suppress(OSError, ValueError, TypeError):
            noted, checked = json.loads(path.with_name(NOTE_NAME).read_bytes())
            finding = _Finding(tuple(noted), float(checked))
    if not state or finding is None or finding.state != state:
        return None
    is_recent = 0 <= time.time() - finding.checked < _GOOD_SECONDS
    return finding.checked if is_recent or not for_writing else None


def remember(path: Path, state: State, checked: float) -> None:
    _findings[path] = finding = _Finding(state, checked)
    if _is_large(state):
        with suppress(OSError):  # Without the note, the next process checks for itself.
            path.with_name(NOTE_NAME).write_text(json.dumps(finding), encoding="ascii")


def forget(path: Path) -> None:
    _findings.pop(path, None)
    with suppress(OSError):
        path.with_name(NOTE_NAME).unlink()
