"""Choosing the subcommand and running it."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from pgpgui import __version__
from pgpgui.cli import console
from pgpgui.cli.keys import importing, inspecting, listing, managing, trusting
from pgpgui.cli.keys.arguments import PROGRAM
from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.context import Context
from pgpgui.operations.outputs import remove_leftovers

_BAD_USAGE = 2


def _exit_code(error: PgpError) -> int:
    return _BAD_USAGE if isinstance(error, console.UsageError) else console.FAILURE


def _parser() -> argparse.ArgumentParser:
    parser = console.Parser(
        PROGRAM, description=tr("Work on pgpgui's keyring."), allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    add = partial(commands.add_parser, allow_abbrev=False)
    for module in (importing, managing, listing, trusting, inspecting):
        module.register(add)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    def body() -> int:
        options = _parser().parse_args(arguments)
        context = replace(Context.from_environment(), on_warning=partial(console.complain, PROGRAM))
        remove_leftovers(context)
        return int(options.run(context, options))

    return console.run(PROGRAM, body, _exit_code)
