"""What the command line asks of the window."""

from pathlib import Path
from typing import NamedTuple

from pgpgui.language import later

VERBS = {
    "encrypt": later("encrypt the files and folders"),
    "sign": later("sign the files"),
    "decrypt": later("decrypt or verify the files"),
    "import": later("import the keys in the files"),
}


class Request(NamedTuple):
    verb: str  # One of `VERBS`, or empty to go by content.
    paths: list[Path]
