"""pgpgui-keys: the window's keyring, for scripts."""

import argparse
import json
import re
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from pgpgui import __version__
from pgpgui.cli import console
from pgpgui.openpgp.text import day, moment, visible
from pgpgui.operations.context import Context
from pgpgui.operations.deleting import HasSecret, delete_keys
from pgpgui.operations.exporting import export_keys
from pgpgui.operations.importing import Change, import_keys
from pgpgui.operations.listing import Entry, list_keys

PROGRAM = "pgpgui-keys"


def fingerprint(text: str) -> str:
    """In any case and spacing. Key IDs are refused, because they collide."""
    digits = re.sub(r"[\s:]", "", text).upper().removeprefix("0X")
    if not re.fullmatch(r"[0-9A-F]{32}|[0-9A-F]{40}|[0-9A-F]{64}", digits):
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole fingerprint")
    return digits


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


def _export(context: Context, options: argparse.Namespace) -> int:
    data = export_keys(context, options.keys, secret=options.secret, armor=not options.no_armor)
    sys.stdout.buffer.write(data)
    return 0


def _delete(context: Context, options: argparse.Namespace) -> int:
    try:
        delete_keys(context, options.keys, secret=options.secret)
    except HasSecret as error:
        raise HasSecret(f"{error} Add --secret to delete it for good.") from None
    return 0


def _time(timestamp: int | None) -> str | None:
    return None if timestamp is None else f"{moment(timestamp):%Y-%m-%dT%H:%M:%SZ}"


def _as_json(entry: Entry) -> dict[str, object]:
    return {
        "fingerprint": entry.fingerprint,
        "secret": entry.has_secret,
        "status": entry.status,
        "created": _time(entry.summary.created),
        "expires": _time(entry.summary.expires),
        "user_ids": [
            {"text": each.text, "validity": entry.validity(each.text), "status": each.status}
            for each in entry.summary.user_ids
        ],
    }


def _as_text(entry: Entry) -> str:
    key = entry.summary
    facts = ["secret" if key.has_secret else "public", entry.status, key.algorithm]
    facts += [f"expiry {day(key.expires)}"] if key.expires else []
    lines = [f"{key.fingerprint}  {', '.join(facts)}"]
    for each in key.user_ids:
        state = entry.validity(each.text) if each.status == "valid" else each.status
        lines.append(f"    [{state}] {visible(each.text)}")
    return "\n".join(lines) + "\n"


def _list(context: Context, options: argparse.Namespace) -> int:
    entries = sorted(list_keys(context).entries.values(), key=lambda entry: entry.fingerprint)
    if options.json:
        console.write_text(json.dumps([_as_json(entry) for entry in entries], indent=1) + "\n")
    else:
        console.write_text("".join(map(_as_text, entries)))
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = console.Parser(PROGRAM, description="Work on pgpgui's keyring.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    add = partial(commands.add_parser, allow_abbrev=False)

    command = add("import", help="add keys, merging with those already here")
    command.add_argument("files", nargs="+", metavar="FILE", help="- is standard input")
    command.set_defaults(run=_import)

    command = add("export", help="write keys to standard output; all of them if none is named")
    command.add_argument("--secret", action="store_true", help="with their secret parts")
    command.add_argument("--no-armor", action="store_true", help="as binary data")
    command.add_argument("keys", nargs="*", type=fingerprint, metavar="FINGERPRINT")
    command.set_defaults(run=_export)

    command = add("delete", help="remove keys")
    command.add_argument("--secret", action="store_true", help="even those with a secret part")
    command.add_argument("keys", nargs="+", type=fingerprint, metavar="FINGERPRINT")
    command.set_defaults(run=_delete)

    command = add("list", help="show all keys")
    command.add_argument("--json", action="store_true")
    command.set_defaults(run=_list)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    def body() -> int:
        options = _parser().parse_args(arguments)
        context = replace(Context.from_environment(), on_warning=partial(console.complain, PROGRAM))
        return int(options.run(context, options))

    return console.run(
        PROGRAM, body, lambda error: 2 if isinstance(error, console.UsageError) else 1
    )
