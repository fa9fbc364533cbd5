"""The list subcommand."""

import argparse
import json
from collections.abc import Iterator
from itertools import islice

from pgpgui.cli import console, words
from pgpgui.cli.keys.arguments import Add
from pgpgui.language import listed, tr, tr_as
from pgpgui.openpgp.text import day, iso_time, visible
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Entry, each_key

_AT_ONCE = 200  # Keys.


def _time(timestamp: int | None) -> str | None:
    return None if timestamp is None else iso_time(timestamp)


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


def _json_list(entries: Iterator[Entry]) -> Iterator[str]:
    """In pieces, so that a long list is never held whole."""
    before = "["
    while some := [_as_json(entry) for entry in islice(entries, _AT_ONCE)]:
        yield before + json.dumps(some, indent=1).removeprefix("[").removesuffix("\n]")
        before = ","
    yield "[]\n" if before == "[" else "\n]\n"


def _as_text(entry: Entry) -> str:
    key = entry.summary
    kind = tr_as("a key is", "secret") if key.has_secret else tr_as("a key is", "public")
    facts = [kind, words.status(entry.status), key.algorithm]
    if key.expires:
        facts.append(tr("expiry {day}", day=day(key.expires)))
    lines = [f"{key.fingerprint}  {listed(facts)}"]
    for each in key.user_ids:
        validity = words.validity(entry.validity(each.text))
        state = validity if each.status == "valid" else words.status(each.status)
        lines.append(f"    [{state}] {visible(each.text)}")
    return "\n".join(lines) + "\n"


def _list(context: Context, options: argparse.Namespace) -> int:
    entries = each_key(context)
    for text in _json_list(entries) if options.json else map(_as_text, entries):
        console.write_text(text)
    return 0


def register(add: Add) -> None:
    command = add("list", help=tr("show all keys"))
    command.add_argument("--json", action="store_true")
    command.set_defaults(run=_list)
