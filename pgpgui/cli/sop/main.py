"""Choosing the subcommand and reading its options."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import import_module
from typing import NoReturn

from pgpgui.cli import console
from pgpgui.cli.sop.command import PROGRAM, Call, Command
from pgpgui.cli.sop.exits import LEGACY_HINT, Exit, Failure, exit_code
from pgpgui.language import tr
from pgpgui.openpgp.errors import LegacyRequired

# Imported only until one has the subcommand, so those that scripts run most often come first.
_MODULES = ("encryption", "signatures", "transport", "meta", "keys", "identities")
# Without a width, argparse imports shutil and its compressors at every run.
_HELP = partial(argparse.HelpFormatter, width=78)


def _commands(wanted: str = "") -> Iterator[Command]:
    for name in ("signatures",) if wanted in ("sign", "verify") else _MODULES:
        yield from import_module(f"pgpgui.cli.sop.{name}").COMMANDS


class _Parser(console.Parser):
    def error(self, message: str) -> NoReturn:
        is_missing = "are required" in message or "expected one argument" in message
        code = Exit.MISSING_ARG if is_missing else Exit.UNSUPPORTED_OPTION
        raise Failure(
            code, tr("{message}; see “{program} --help”.", message=message, program=self.prog)
        )


def _overview() -> str:
    lines = [f"  {command.name:21} {tr(command.summary)}\n" for command in _commands()]
    return f"usage: {PROGRAM} SUBCOMMAND [--help] ...\n\n{''.join(lines)}"


def _dispatch(arguments: list[str]) -> int:
    while arguments[:1] == ["--debug"]:
        del arguments[0]
    if not arguments:
        raise Failure(
            Exit.MISSING_ARG, tr("Name a subcommand; see “{program} --help”.", program=PROGRAM)
        )
    name, *rest = arguments
    if name in ("-h", "--help", "help"):
        console.write_text(_overview())
        return 0
    wanted = "version" if name == "--version" else name
    command = next((each for each in _commands(wanted) if each.name == wanted), None)
    if command is None:
        code = Exit.UNSUPPORTED_OPTION if name.startswith("-") else Exit.UNSUPPORTED_SUBCOMMAND
        raise Failure(
            code,
            tr(
                "There is no subcommand “{name}”; see “{program} --help”.",
                name=name,
                program=PROGRAM,
            ),
        )
    parser = _Parser(
        f"{PROGRAM} {command.name}",
        description=tr(command.summary),
        allow_abbrev=False,
        formatter_class=_HELP,
    )
    parser.add_argument("--debug", action="store_true", help=tr("accepted, and has no effect"))
    for argument, settings in command.arguments:
        parser.add_argument(argument, **settings)
    # Options may stand between the arguments, but argparse cannot combine that with "--".
    options = parser.parse_args(rest) if "--" in rest else parser.parse_intermixed_args(rest)
    try:
        command.run(Call(options))
    except LegacyRequired as error:
        raise Failure(exit_code(error), f"{error} {tr(LEGACY_HINT)}") from None
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    given = list(sys.argv[1:] if arguments is None else arguments)
    return console.run(PROGRAM, lambda: _dispatch(given), exit_code)
