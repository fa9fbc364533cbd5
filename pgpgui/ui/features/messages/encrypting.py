"""Encrypting files and folders."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from pgpgui.language import listed, tr, tr_as, tr_count
from pgpgui.openpgp.text import grouped
from pgpgui.operations.keys.listing import Listing
from pgpgui.operations.messages import encrypting
from pgpgui.operations.messages.batch import BESIDE, Destination
from pgpgui.operations.messages.encrypting import Addressee, Encrypt
from pgpgui.store.fields import PGP_ENDING
from pgpgui.ui.features.messages.encrypt_dialog import EncryptDialog
from pgpgui.ui.features.messages.outputs import names, report_written
from pgpgui.ui.kit.choosers import choose_files, choose_folder
from pgpgui.ui.shell.actions import Action, some_keys
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label

_NAMED = 5  # Of those who can open a result; the rest are counted.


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
    def encrypt(request: Encrypt) -> None:
        if request.pgp_ending != shell.listing.setting(PGP_ENDING):
            shell.change_setting(PGP_ENDING, request.pgp_ending)
        encrypt_now(shell, request, paths, dialog.where.value)

    dialog = EncryptDialog(shell, tr("Encrypt {files}", files=names(paths)), preset, paths)
    ask(shell, dialog, encrypt)


def _who_can_open(listing: Listing, request: Encrypt) -> str:
    held = [(listing.entries.get(each.fingerprint), each) for each in request.recipients]
    readers = [
        key_label(entry, each.user_id, short=True) if entry else grouped(each.fingerprint)
        for entry, each in held
        if not (entry and entry.has_secret)
    ]
    is_for_me = len(readers) < len(held)
    if len(readers) > _NAMED:
        readers[_NAMED:] = [tr("{count} more", count=len(readers) - _NAMED)]
    if is_for_me:
        readers.append(tr_as("who can open it", "you"))
    if request.password:
        readers.append(tr_as("who can open it", "anyone who has the password"))
    if is_for_me or request.password:
        return tr("Who can open it: {names}.", names=listed(readers))
    return tr("Who can open it: {names}. You cannot.", names=listed(readers))


def encrypt_now(
    shell: Shell, request: Encrypt, paths: Sequence[Path], destination: Destination = BESIDE
) -> None:
    def sentence(file: str, result: str) -> str:
        if request.one_archive and request.signer:
            return tr_count(
                "Encrypted and signed {count} item as {result}.",
                "Encrypted and signed {count} items as {result}.",
                len(paths),
                result=result,
            )
        if request.one_archive:
            return tr_count(
                "Encrypted {count} item as {result}.",
                "Encrypted {count} items as {result}.",
                len(paths),
                result=result,
            )
        if request.signer:
            return tr("Encrypted and signed {file} as {result}.", file=file, result=result)
        # Translators: {result} is the name of the file that was written.
        return tr("Encrypted {file} as {result}.", file=file, result=result)

    one = tr("The original is still there, unencrypted.")
    many = tr("The originals are still there, unencrypted.")
    after = f"{_who_can_open(shell.listing, request)}\n{many if paths[1:] else one}"
    shell.run(
        tr("Encrypting"),
        lambda context: encrypting.encrypt_files(context, request, paths, destination),
        lambda results: report_written(shell.window, shell.notify, results, sentence, after),
    )
