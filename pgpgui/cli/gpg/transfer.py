"""Importing and exporting keys."""

from collections import Counter
from pathlib import Path

from pgpgui.cli import words
from pgpgui.cli.gpg.call import STANDARD, Call
from pgpgui.operations.keys.exporting import stream_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.merging import Change
from pgpgui.operations.programs import naming

_NEW_KEY, _NEW_SIGNATURES, _HAS_SECRET = 1, 4, 16  # The flags of IMPORT_OK.
_FAILURE = 2


def import_(call: Call) -> int:
    names = call.options.arguments or [STANDARD]
    sources = [call.read(name) if name == STANDARD else Path(name) for name in names]
    report = import_keys(call.context, sources)
    for each in report:
        if each.change == Change.REFUSED:
            call.status("IMPORT_PROBLEM", 0)
            call.say(f"{each.name}: {each.detail}" if each.name else each.detail)
            continue
        flags = {Change.NEW: _NEW_KEY, Change.UPDATED: _NEW_SIGNATURES}.get(each.change, 0)
        call.status("IMPORT_OK", flags | (_HAS_SECRET if each.has_secret else 0), each.fingerprint)
        if each.detail or "quiet" not in call.options:
            call.say(
                f"{words.change(each.change)}: {each.fingerprint} {each.name} {each.detail}".strip()
            )
    every = Counter(each.change for each in report)
    secret = Counter(each.change for each in report if each.has_secret)
    counts = [0] * 15  # We do not count user IDs, subkeys and signatures.
    counts[0], counts[2], counts[4] = len(report), every[Change.NEW], every[Change.UNCHANGED]
    counts[9:12] = secret.total(), secret[Change.NEW], secret[Change.UNCHANGED]
    counts[13] = every[Change.REFUSED]
    call.status("IMPORT_RES", *counts)
    return _FAILURE if every[Change.REFUSED] else 0


def export(call: Call) -> None:
    chosen = []
    for name in call.options.arguments:
        match = naming.one_key(call.listing.entries.values(), name, usable=False)
        naming.check_exact(name, None)
        chosen.append(match.entry.fingerprint)
    armored = "armor" in call.options
    with call.output(is_armor=armored) as write:
        for chunk in stream_keys(call.context, chosen, armor=armored):
            write(chunk)
