"""The import subcommand."""

import argparse
import getpass
import os
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pgpgui.cli import console, words
from pgpgui.cli.keys.arguments import PROGRAM, Add, standard_input
from pgpgui.language import listed, tr, tr_count
from pgpgui.operations.context import Answer, Context, Question
from pgpgui.operations.exchange import from_gnupg
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.merging import Change, Imported
from pgpgui.system.files import FileProblem


def _ask(question: Question) -> Answer | None:
    """Only on a terminal, so that a script never waits."""
    if not (sys.stdin and sys.stdin.isatty()):
        return None
    if question.is_retry:
        console.complain(PROGRAM, tr("That passphrase is wrong."))
    try:
        prompt = tr("Passphrase for {name} (Enter skips it):", name=question.key_name)
        typed = getpass.getpass(f"{prompt} ")
    except EOFError:
        return None
    return Answer(typed) if typed else None


def _import_gnupg_home(context: Context, folder: Path) -> list[Imported]:
    try:
        contents = from_gnupg.read_home(replace(context, ask=_ask), folder)
    except FileProblem as error:
        return [Imported(Change.REFUSED, "", detail=str(error))]
    report, notes = from_gnupg.move_in(context, contents)
    for note in notes:
        console.complain(PROGRAM, note)
    return report


def _import(context: Context, options: argparse.Namespace) -> int:
    sources: list[Path | Iterator[bytes]] = []
    report: list[Imported] = []
    for name in options.files:
        if name == "-":
            sources.append(standard_input())
        elif os.path.isdir(name):
            report += _import_gnupg_home(context, Path(name))
        else:
            sources.append(Path(name))
    if sources:
        report += import_keys(context, sources)
    for each in report:
        if each.change == Change.REFUSED:
            console.complain(PROGRAM, f"{each.name}: {each.detail}" if each.name else each.detail)
        else:
            remarks = "; ".join(filter(None, (listed(each.news), each.detail)))
            detail = f"  ({remarks})" if remarks else ""
            change = words.change(each.change)
            console.write_text(f"{change:9} {each.fingerprint}  {each.name}{detail}\n")
    counts = Counter(each.change for each in report)
    totals = (
        # Translators: these four count the keys of an import.
        tr_count("{count} new", "{count} new", counts[Change.NEW]),
        tr_count("{count} updated", "{count} updated", counts[Change.UPDATED]),
        tr_count("{count} unchanged", "{count} unchanged", counts[Change.UNCHANGED]),
        tr_count("{count} refused", "{count} refused", counts[Change.REFUSED]),
    )
    console.write_text(listed(totals) + "\n")
    return console.FAILURE if counts[Change.REFUSED] else 0


def register(add: Add) -> None:
    command = add("import", help=tr("add keys, merging with those already here"))
    command.add_argument(
        "files",
        nargs="+",
        metavar="FILE|FOLDER",
        help=tr("- is standard input; a folder is a GnuPG home, whose owner trust comes too"),
    )
    command.set_defaults(run=_import)
