"""One run of the command: its input, its output, and what it reports."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from pgpgui.cli import console, terminal
from pgpgui.cli.gpg.options import PROGRAM, Options
from pgpgui.language import tr
from pgpgui.openpgp.streams import Spool, Write, file_chunks
from pgpgui.openpgp.text import visible
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Listing, list_keys
from pgpgui.system import files

STANDARD = "-"  # As a file's name.
_MARK = "[GNUPG:]"
_STDOUT = 1
_HELD_BACK = 32 << 20
_LONGEST = 1 << 16  # Of a passphrase.


def escaped(text: str, also: str, form: str) -> str:
    """Writes in `form` each octet of whatever could end a line or act on a terminal."""
    return "".join(
        "".join(map(form.format, each.encode(errors="replace")))
        if each in also or visible(each) != each
        else each
        for each in text
    )


def _passphrase(options: Options) -> bytes | None:
    """The first line, and no more, since the data may follow it on standard input."""
    number, name = options.descriptor("passphrase-fd"), options.last("passphrase-file")
    if number is not None and name is not None:
        raise console.UsageError(tr("Give --passphrase-fd or --passphrase-file, and not both."))
    if name is not None and name != STANDARD:
        with files.opened(Path(name)) as file:
            return file.readline(_LONGEST).removesuffix(b"\n")
    if number is not None or name is not None:
        with open(number or 0, "rb", buffering=0, closefd=False) as stream:
            return stream.readline(_LONGEST).removesuffix(b"\n")
    return None


def _standard_input() -> Iterator[bytes]:
    """Unbuffered, so that one Ctrl-D ends it."""
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as stream:
        yield from file_chunks(stream)


class Call:
    def __init__(self, options: Options) -> None:
        self.options, self._status = options, options.descriptor("status-fd")
        # Now, since a number that is not open would later be that of the keyring's own file.
        for name in ("status-fd", "passphrase-fd"):
            if (number := options.descriptor(name)) is not None:
                try:
                    os.fstat(number)
                except OSError:
                    raise console.UsageError(
                        tr("The file of --{name} is not open.", name=name)
                    ) from None
        self.passphrase = _passphrase(options)  # As in gpg, whether or not it is needed.
        self.context = replace(Context.from_environment(), on_warning=self.say)

    @cached_property
    def listing(self) -> Listing:
        return list_keys(self.context)

    # Reporting

    def status(self, *fields: object) -> None:
        """One line for programs. No field can start another, even for a careless reader."""
        if self._status is not None:
            text = escaped(" ".join(map(str, fields)), "%", "%{:02X}")
            text = text.replace(_MARK, "%5B" + _MARK[1:])
            with open(self._status, "wb", closefd=False) as file:
                file.write(f"{_MARK} {text}\n".encode())

    def say(self, sentence: str) -> None:
        console.complain(PROGRAM, sentence)

    def agrees(self, question: str) -> bool:
        may_ask = "batch" not in self.options and "no-tty" not in self.options
        return may_ask and terminal.is_there() and terminal.agrees(question)

    # Input and output

    @property
    def source(self) -> str:
        """The one file that most commands work on."""
        if self.options.arguments[1:]:
            raise console.UsageError(tr("Name one file at most, and put all options before it."))
        return self.options.arguments[0] if self.options.arguments else STANDARD

    def read(self, name: str) -> Iterator[bytes]:
        if name != STANDARD:
            return inputs.read(self.context, Path(name))
        if sys.stdin is None:
            raise files.FileProblem(tr("Standard input is closed."))
        return _standard_input()

    @contextmanager
    def output(
        self, usual: str = STANDARD, *, is_plaintext: bool = False, is_armor: bool = False
    ) -> Iterator[Write]:
        """To --output, or else to `usual`. A file appears whole or not at all."""
        name = self.options.last("output")
        name = usual if name is None else name
        if name.endswith(("/", os.sep)):  # `Path` would make a file's name of it.
            raise files.folder_as_target(Path(name))
        is_standard = name in (STANDARD, "/dev/stdout")
        if not is_armor and (is_standard or os.path.exists(name)):
            self._check_apart_from_status(os.stat(_STDOUT if is_standard else name))
        if is_standard:
            with _held_back(sys.stdout.buffer.write, wholly=is_plaintext) as write:
                yield write
            sys.stdout.flush()
        elif os.path.exists(name) and not os.path.isfile(name):  # A pipe or a device.
            with (
                files.explained("write", Path(name)),
                open(name, "wb") as file,
                _held_back(file.write, wholly=is_plaintext) as write,
            ):
                yield write
        else:
            from pgpgui.operations import outputs

            outputs.remove_leftovers(self.context)
            sources = [Path(each) for each in self.options.arguments if each != STANDARD]
            target = self._target(Path(name))
            private = is_plaintext or (os.path.exists(name) and not os.stat(name).st_mode & 0o077)
            with outputs.staged(self.context, target, private=private, inputs=sources) as write:
                yield write

    def _target(self, path: Path) -> files.Target:
        may_replace = "yes" in self.options or (
            path.exists()
            and self.agrees(tr("The file {file} exists. Replace it?", file=files.shown(path)))
        )
        # pass links one entry to another, and expects a change to reach both.
        return files.Target(Path(os.path.realpath(path)) if may_replace else path, may_replace)

    def _check_apart_from_status(self, output: os.stat_result) -> None:
        if self._status is None or stat.S_ISCHR(output.st_mode):  # No program reads a terminal.
            return
        status = os.fstat(self._status)
        # Pipes have no numbers on Windows, so there only the descriptor's own can tell.
        if os.path.samestat(status, output) and (status.st_ino or self._status == _STDOUT):
            raise console.UsageError(
                tr(
                    "The output would go where --status-fd goes, and could pass for status lines; "
                    "name a file with --output."
                )
            )


@contextmanager
def _held_back(write: Write, *, wholly: bool) -> Iterator[Write]:
    """Output waits for the block to succeed: all of it, or as much as memory holds."""
    with Spool(_HELD_BACK) as spool:
        is_held = True

        def release() -> None:
            nonlocal is_held
            for chunk in spool if is_held else ():
                write(chunk)
            is_held = False

        def take(chunk: bytes) -> None:
            if not wholly and spool.size + len(chunk) > _HELD_BACK:
                release()
            (spool.write if is_held else write)(chunk)

        yield take
        release()
