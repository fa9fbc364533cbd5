"""What the subcommands of pgpgui-keys share."""

import argparse
import re
from collections.abc import Callable

PROGRAM = "pgpgui-keys"

Add = Callable[..., argparse.ArgumentParser]
"""Adds a subcommand. Its default `run` takes the context and options, and returns the exit code."""


def fingerprint(text: str) -> str:
    """In any case and spacing. Key IDs are refused, because they collide."""
    digits = re.sub(r"[\s:]", "", text).upper().removeprefix("0X")
    if not re.fullmatch(r"[0-9A-F]{32}|[0-9A-F]{40}|[0-9A-F]{64}", digits):
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole fingerprint")
    return digits
