"""What the command line asks of the window."""

from pathlib import Path
from typing import NamedTuple

VERBS = {
    "encrypt": "encrypt the files and folders",
    "sign": "sign the files",
    "decrypt": "decrypt or verify the files",
    "import": "import the keys in the files",
}


class Request(NamedTuple):
    verb: str  # One of `VERBS`, or empty to go by content.
    paths: list[Path]
