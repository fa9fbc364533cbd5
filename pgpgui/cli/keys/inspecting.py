"""The inspect subcommand."""

import argparse
from pathlib import Path

from pgpgui.cli import console
from pgpgui.cli.keys.arguments import PROGRAM, Add, standard_input
from pgpgui.language import tr
from pgpgui.operations import inputs
from pgpgui.operations.context import Context


def _inspect(context: Context, options: argparse.Namespace) -> int:
    from pgpgui.openpgp.dissect.report import lines
    from pgpgui.operations.trust.inspecting import entries_in

    is_piped = options.file == "-"
    chunks = standard_input() if is_piped else inputs.read(context, Path(options.file))
    damage = None
    for entry in entries_in(context, chunks):
        console.write_text("".join(lines([entry])))
        damage = damage or entry.damage
    if damage:
        console.complain(PROGRAM, damage)
    return console.FAILURE if damage else 0


def register(add: Add) -> None:
    command = add("inspect", help=tr("show the packets of any OpenPGP file, field by field"))
    command.add_argument("file", metavar="FILE", help=tr("- is standard input"))
    command.set_defaults(run=_inspect)
