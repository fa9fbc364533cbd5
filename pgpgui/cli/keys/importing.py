"""The import subcommand."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from pgpgui.cli import console
from pgpgui.cli.keys.arguments import PROGRAM, Add
from pgpgui.operations.context import Context
from pgpgui.operations.importing import Change, import_keys


def _import(context: Context, options: argparse.Namespace) -> int:
    sources = [sys.stdin.buffer.read() if name == "-" else Path(name) for name in options.files]
    report = import_keys(context, sources)
    for each in report:
        if each.change == Change.REFUSED:
            console.complain(PROGRAM, f"{each.name}: {each.detail}" if each.name else each.detail)
        else:
            detail = f"  ({each.detail})" if each.detail else ""
            console.write_text(f"{each.change:9} {each.fingerprint}  {each.name}{detail}\n")
    counts = Counter(each.change for each in report)
    console.write_text(", ".join(f"{counts[change]} {change}" for change in Change) + "\n")
    return 1 if counts[Change.REFUSED] else 0


def register(add: Add) -> None:
    command = add("import", help="add keys, merging with those already here")
    command.add_argument("files", nargs="+", metavar="FILE", help="- is standard input")
    command.set_defaults(run=_import)
