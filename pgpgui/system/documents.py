"""Which files may be handed to the desktop to open, though a stranger made them."""

from contextlib import suppress
from pathlib import Path

from pgpgui.system import files

# A list of what is harmless, since one of programs and scripts could never be complete.
_ENDINGS = {
    *(".txt", ".md", ".pdf", ".docx", ".xlsx", ".pptx", ".odt", ".ods", ".odp", ".epub", ".zip"),
    *(".png", ".jpg", ".jpeg", ".gif", ".webp", ".tif", ".tiff", ".heic"),
    *(".mp3", ".m4a", ".ogg", ".opus", ".flac", ".wav", ".mp4", ".mkv", ".webm", ".mov"),
}
_PROGRAMS = b"#!", b"\x7fELF", b"MZ"
_HEAD = 4096


def is_document(path: Path) -> bool:
    """Some desktops go by the content, whatever the ending."""
    if path.suffix.lower() in _ENDINGS:
        with suppress(files.FileProblem), files.opened(path) as file:
            head = file.read(_HEAD)
            return not head.startswith(_PROGRAMS) and b"[Desktop Entry]" not in head
    return False
