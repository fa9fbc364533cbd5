"""Saving and copying public keys."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QGuiApplication, QKeySequence

from pgpgui.language import tr, tr_count
from pgpgui.operations.keys.exporting import export_keys, export_to_file
from pgpgui.system.files import Target, shown
from pgpgui.ui.kit.choosers import choose_target, show_in_folder
from pgpgui.ui.shell.actions import Action, one_key, some_keys
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name


def install(shell: Shell) -> None:
    def selected() -> list[str]:
        return [entry.fingerprint for entry in shell.selection]

    for action in (
        Action(
            "copy-key",
            tr("&Copy public key"),
            lambda: copy_public(shell, selected()),
            some_keys,
            "copy",
            QKeySequence.StandardKey.Copy,
        ),
        Action(
            "copy-fingerprint",
            tr("Copy &fingerprint"),
            lambda: _copy(shell, selected()[0], tr("The fingerprint is on the clipboard.")),
            one_key,
        ),
        Action(
            "export",
            tr("E&xport public key…"),
            lambda: save_public(shell, selected()),
            some_keys,
            "export",
            "Ctrl+Shift+E",
        ),
    ):
        shell.actions.add(action)
    shell.handlers.export_public = partial(save_public, shell)


def share(shell: Shell, fingerprint: str) -> None:
    shell.select(fingerprint)
    if [entry.fingerprint for entry in shell.selection] == [fingerprint]:
        shell.actions["share-key"].trigger()


def _copy(shell: Shell, text: str, sentence: str) -> None:
    QGuiApplication.clipboard().setText(text)
    shell.notify(sentence)


def copy_public(shell: Shell, fingerprints: Sequence[str]) -> None:
    one = tr("The public key is on the clipboard.")
    many = tr_count(
        "{count} public key is on the clipboard.",
        "{count} public keys are on the clipboard.",
        len(fingerprints),
    )
    shell.run(
        tr("Copying keys"),
        lambda context: export_keys(context, fingerprints).decode(),
        lambda text: _copy(shell, text, one if len(fingerprints) == 1 else many),
    )


def save_public(shell: Shell, fingerprints: Sequence[str]) -> None:
    def save(target: Target) -> None:
        shell.run(
            tr("Exporting keys"),
            lambda context: export_to_file(context, fingerprints, target),
            lambda path: shell.notify(
                tr("Saved {file}.", file=shown(path)), [show_in_folder(path)]
            ),
        )

    choose_target(shell.window, tr("Export public key"), file_name(shell, fingerprints), save)
