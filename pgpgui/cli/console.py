"""What the commands share: output, and failing in one sentence."""

import argparse
import io
import os
import sys
from collections.abc import Callable
from typing import NoReturn

from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError, reason_of
from pgpgui.openpgp.text import visible
from pgpgui.system import languages

FAILURE = 1
_INTERRUPTED = 130  # As shells report SIGINT.


class UsageError(PgpError):
    pass


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # Translators: {message} is a complaint about the arguments, mostly in English.
        raise UsageError(
            tr("{message}; see “{program} --help”.", message=message, program=self.prog)
        )


def complain(program: str, sentence: object) -> None:
    # gpg's status lines often share standard error, and a name must not pass for one.
    text = visible(str(sentence)).replace("[GNUPG:]", "[GNUPG]")
    print(f"{program}: {text}", file=sys.stderr)


def write_text(text: str) -> None:
    sys.stdout.buffer.write(text.encode(errors="replace"))


def _make_outputs_reliable() -> None:
    if sys.stdout is None:  # It was closed. Writing to this fails as writing to that would.
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if sys.stderr is None:  # Else `print` would put complaints among the data.
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", errors="replace")
    # Under PYTHONUNBUFFERED a write to a disk that fills up takes a part, and reports no error.
    if isinstance(sys.stdout.buffer, io.FileIO):
        sys.stdout = os.fdopen(sys.stdout.fileno(), "w", errors="replace", closefd=False)
    if sys.platform == "win32":  # A pipe would get the code page, in which most names are lost.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")


def run(
    program: str,
    body: Callable[[], int],
    exit_code: Callable[[PgpError], int],
    io_failure: int = FAILURE,
) -> int:
    """Runs `body`, and turns every expected failure into one sentence and an exit code."""
    _make_outputs_reliable()
    languages.choose(languages.from_environment())
    try:
        code = body()
        sys.stdout.flush()
    except PgpError as error:
        complain(program, error)
        return exit_code(error)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            complain(program, tr("Input or output failed: {reason}.", reason=reason_of(error)))
        # Python flushes once more at exit, and would report the same failure as a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return io_failure
    except KeyboardInterrupt:
        return _INTERRUPTED
    return code
