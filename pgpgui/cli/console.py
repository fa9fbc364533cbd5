"""What both commands share: output, and failing in one sentence."""

import argparse
import os
import sys
from collections.abc import Callable
from typing import NoReturn

from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.text import visible


class UsageError(PgpError):
    pass


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see “{self.prog} --help”.")


def complain(program: str, sentence: object) -> None:
    print(f"{program}: {visible(str(sentence))}", file=sys.stderr)


def write_text(text: str) -> None:
    sys.stdout.buffer.write(text.encode(errors="replace"))


def run(program: str, body: Callable[[], int], exit_code: Callable[[PgpError], int]) -> int:
    try:
        code = body()
        sys.stdout.flush()
    except PgpError as error:
        complain(program, error)
        return exit_code(error)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            complain(program, f"Input or output failed: {error.strerror or error}.")
        # Python flushes once more at exit, and would report the same failure as a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return 1
    except KeyboardInterrupt:
        return 130
    return code
