"""What the subcommands of pgpgui-keys share."""

import argparse
import re
import sys
from collections.abc import Callable, Iterator

from pgpgui.language import tr
from pgpgui.openpgp.streams import file_chunks
from pgpgui.system.files import FileProblem

PROGRAM = "pgpgui-keys"
_FINGERPRINT_DIGITS = (32, 40, 64)  # Of keys of version 3, version 4, and later ones.

Add = Callable[..., argparse.ArgumentParser]
"""Adds a subcommand. Its default `run` takes the context and options, and returns the exit code."""


def standard_input() -> Iterator[bytes]:
    if sys.stdin is None:
        raise FileProblem(tr("Standard input is closed."))
    return file_chunks(sys.stdin.buffer)


def fingerprint(text: str) -> str:
    """In any case and spacing. Key IDs are refused, because they collide."""
    digits = re.sub(r"[\s:]", "", text).upper().removeprefix("0X")
    if not re.fullmatch(r"[0-9A-F]+", digits) or len(digits) not in _FINGERPRINT_DIGITS:
        raise argparse.ArgumentTypeError(tr("“{text}” is not a whole fingerprint", text=text))
    return digits
