"""Encrypting files and folders."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from pgpgui.operations.messages import encrypting
from pgpgui.operations.messages.batch import BESIDE, Destination
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypted_name
from pgpgui.ui.features.messages.encrypt_dialog import EncryptDialog
from pgpgui.ui.features.messages.outputs import DestinationField, names, report_written
from pgpgui.ui.kit.choosers import choose_files, choose_folder
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.actions import Action, some_keys
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def pick(preset: Iterable[Addressee] = ()) -> None:
        title = tr("Choose files to encrypt")
        choose_files(shell.window, title, lambda paths: encrypt_paths(shell, paths, preset))

    def pick_folder() -> None:
        title = tr("Choose a folder to encrypt")
        choose_folder(shell.window, title, lambda path: encrypt_paths(shell, [path]))

    for action in (
        Action(
            "encrypt",
            tr("&Encrypt files…"),
            pick,
            icon="encrypt",
            shortcut="Ctrl+E",
            short_text=tr("Encrypt"),
        ),
        Action("encrypt-folder", tr("Encrypt a &folder…"), pick_folder),
        Action(
            "encrypt-to",
            tr("&Encrypt files for this key…"),
            lambda: pick([Addressee(entry.fingerprint) for entry in shell.selection]),
            some_keys,
            "encrypt",
        ),
    ):
        shell.actions.add(action)
    shell.handlers.encrypt_paths = partial(encrypt_paths, shell)


def ask(shell: Shell, dialog: EncryptDialog, then: Callable[[Encrypt], object]) -> None:
    """Shows the dialog, and remembers whom the user chose."""

    def accepted() -> None:
        chosen = dialog.chosen
        if chosen:
            shell.run("", lambda c: encrypting.remember_recipients(c, chosen), writes=True)
        then(dialog.request())

    dialog.ask(accepted)


def encrypt_paths(shell: Shell, paths: Sequence[Path], preset: Iterable[Addressee] = ()) -> None:
    dialog = EncryptDialog(shell, tr("Encrypt {}").format(names(paths)), preset, offers_armor=True)
    where = DestinationField(paths, lambda p: encrypted_name(p, armor=dialog.armor.isChecked()))
    dialog.armor.toggled.connect(where.refresh)
    dialog.row(tr("Sa&ve as:"), where)
    ask(shell, dialog, lambda request: encrypt_now(shell, request, paths, where.value))


def encrypt_now(
    shell: Shell, request: Encrypt, paths: Sequence[Path], destination: Destination = BESIDE
) -> None:
    sentence = tr("Encrypted and signed {} as {}.") if request.signer else tr("Encrypted {} as {}.")
    shell.run(
        tr("Encrypting"),
        lambda context: encrypting.encrypt_files(context, request, paths, destination),
        lambda results: report_written(shell.window, shell.notify, results, sentence),
    )
