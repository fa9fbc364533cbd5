"""Saving and copying public keys."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QKeySequence

from pgpgui.operations.exporting import export_keys, export_to_file
from pgpgui.operations.files import Target, shown
from pgpgui.ui.kit.choosers import choose_target, show_in_folder
from pgpgui.ui.kit.words import counted, tr
from pgpgui.ui.shell.actions import Action, Menu, one_key, some_keys
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def selected() -> list[str]:
        return [entry.fingerprint for entry in shell.selection]

    for action in (
        Action(
            "copy-key",
            tr("&Copy public key"),
            lambda: copy_public(shell, selected()),
            Menu.KEY,
            10,
            some_keys,
            "copy",
            QKeySequence.StandardKey.Copy,
        ),
        Action(
            "copy-fingerprint",
            tr("Copy &fingerprint"),
            lambda: _copy(shell, selected()[0], tr("The fingerprint is on the clipboard.")),
            Menu.KEY,
            11,
            one_key,
        ),
        Action(
            "export",
            tr("E&xport public key…"),
            lambda: save_public(shell, selected()),
            Menu.KEY,
            12,
            some_keys,
            "export",
            "Ctrl+Shift+E",
        ),
    ):
        shell.actions.add(action)


def share(shell: Shell, fingerprint: str) -> None:
    shell.select(fingerprint)
    if [entry.fingerprint for entry in shell.selection] == [fingerprint]:
        shell.actions["share-key"].trigger()


def file_name(shell: Shell, fingerprints: Sequence[str], ending: str = ".asc") -> Path:
    """Only letters and digits of a key's name reach the file name."""
    entry = shell.listing.entries.get(fingerprints[0]) if len(fingerprints) == 1 else None
    if entry is None:
        return Path(f"keys{ending}")
    name = re.sub(r"\W+", "-", entry.name or entry.email).strip("-")[:40]
    return Path(f"{name or 'key'}-{entry.fingerprint[-8:]}{ending}")


def _copy(shell: Shell, text: str, sentence: str) -> None:
    QGuiApplication.clipboard().setText(text)
    shell.notify(sentence)


def copy_public(shell: Shell, fingerprints: Sequence[str]) -> None:
    one, many = (
        tr("The public key is on the clipboard."),
        tr("{} public keys are on the clipboard."),
    )
    shell.run(
        tr("Copying keys"),
        lambda context: export_keys(context, fingerprints).decode(),
        lambda text: _copy(shell, text, counted(len(fingerprints), one, many)),
    )


def save_public(shell: Shell, fingerprints: Sequence[str]) -> None:
    def save(target: Target) -> None:
        shell.run(
            tr("Exporting keys"),
            lambda context: export_to_file(context, fingerprints, target),
            lambda path: shell.notify(tr("Saved {}.").format(shown(path)), [show_in_folder(path)]),
        )

    choose_target(shell.window, tr("Export public key"), file_name(shell, fingerprints), save)
