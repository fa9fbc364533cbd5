"""Asking the person at the terminal, whatever standard input and output are taken up with."""

import os
import sys
from contextlib import suppress

_SCREEN, _KEYBOARD = ("CONOUT$", "CONIN$") if sys.platform == "win32" else ("/dev/tty", "/dev/tty")


def is_there() -> bool:
    if sys.platform == "win32":
        # An editor gives its children a console that nobody can see, and NUL passes `isatty`.
        with suppress(OSError):
            return bool(os.get_terminal_size(sys.stderr.fileno()))
        return False
    with suppress(OSError), open(_KEYBOARD, "rb", buffering=0) as keyboard:
        # An editor that was started in the background still has the terminal, but may not read it.
        return os.tcgetpgrp(keyboard.fileno()) == os.getpgrp()
    return False


def tell(text: str, end: str = "\n") -> None:
    with open(_SCREEN, "w", errors="replace") as screen:
        screen.write(text + end)


def agrees(question: str) -> bool:
    tell(f"{question} (y/N)", " ")
    with open(_KEYBOARD, errors="replace") as keyboard:
        return keyboard.readline().strip().lower() in ("y", "yes")


def secret(prompt: str) -> str:
    """Empty if none was typed."""
    import getpass

    with suppress(EOFError, UnicodeError):
        return getpass.getpass(prompt)
    return ""
