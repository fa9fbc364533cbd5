"""What can be done with a keyring that is damaged, or newer than this program."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pgpgui.language import tr
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.text import day
from pgpgui.operations.backup.backing_up import save_checked
from pgpgui.operations.backup.restoring import Named, fill_in
from pgpgui.operations.context import Context
from pgpgui.operations.keys.exporting import wants_armor
from pgpgui.operations.keys.listing import list_keys
from pgpgui.store.database import FILE_NAME, DamagedKeyring, NewerKeyring, StoreError
from pgpgui.store.fields import IN_KEYCHAIN, is_portable
from pgpgui.store.keyring import Keyring
from pgpgui.store.salvage import SET_ASIDE, Salvage, salvage
from pgpgui.system import files
from pgpgui.system.leftovers import staging_name


@dataclass(frozen=True)
class Recoverable:
    is_newer: bool
    found: Salvage = field(repr=False)
    secret_keys: Sequence[Named]
    doubtful: Sequence[Named]


def _is_newer(context: Context) -> bool:
    try:
        list_keys(context)
    except (DamagedKeyring, NewerKeyring) as error:
        return isinstance(error, NewerKeyring)
    raise StoreError(tr("The keyring opens as it should, so there is nothing to recover."))


def examine(context: Context) -> Recoverable:
    is_newer, path = _is_newer(context), context.keyring.home / FILE_NAME
    found = salvage(files.contents(path), is_newer=is_newer, check=context.check)

    def named(certs: Sequence[Cert]) -> list[Named]:
        views = (CertView(cert, context.policy, context.now()) for cert in certs if cert.has_secret)
        return [Named(view.name, view.fingerprint) for view in views]

    return Recoverable(is_newer, found, named(found.certs), named(found.doubtful))


def save_recovered(context: Context, certs: Sequence[Cert], target: files.Target) -> Path:
    """As an ordinary key file, with secrets under their own passphrases."""
    if not certs:
        raise BadData(tr("No key was recovered."))
    data = export(certs, secret=True, armor=wants_armor(target.path), local=True)
    save_checked(context, target, [data], lambda path: files.contents(path) == data)
    return target.path


def start_afresh(context: Context, recoverable: Recoverable) -> Path:
    """A new keyring with all that is whole. Returns the damaged file's new name.

    Doubtful secrets stay out, so that none is taken for whole while a backup may have the good one.
    """
    home, found = context.keyring.home, recoverable.found
    path = home / FILE_NAME
    with files.explained("write to", home), staging_name(home, home) as folder:
        with Keyring(folder).writing() as store:
            for index, cert in enumerate(found.certs):
                context.progress(index, len(found.certs))
                store.put(cert, context.now())
            marks = {name: _sound(each) for name, each in found.marks.items()}
            fill_in(store, marks, _sound(found.settings))
        if _is_newer(context):  # It also raises if another window has recovered it meanwhile.
            raise NewerKeyring(path)
        aside = files.unused_name(home / SET_ASIDE.format(day(context.now())))
        with suppress(FileNotFoundError):  # SQLite would replay it into the new file.
            os.rename(f"{path}-journal", f"{aside}-journal")
        try:
            os.link(path, aside)  # So that there is no moment without a keyring.
        except OSError:
            path.rename(aside)
        (folder / FILE_NAME).replace(path)
    files.sync_folder(home)
    return aside


def _sound(values: dict[str, object]) -> dict[str, object]:
    """This is the same computer, so its keychain still has the passphrases."""
    return {
        name: value
        for name, value in values.items()
        if is_portable(name, value) or (name == IN_KEYCHAIN.name and isinstance(value, list))
    }
