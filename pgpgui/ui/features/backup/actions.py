"""The menu entries and reminders for backups. The dialogs load on first use."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from pgpgui.language import fill, tr, tr_count
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.backup.backing_up import lacking_backup
from pgpgui.operations.backup.restoring import is_backup, is_paper
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.outputs import remove_leftovers
from pgpgui.store.fields import BACKED_UP
from pgpgui.system.files import Input
from pgpgui.ui.kit.widgets import Step, Tone, badge, shortened
from pgpgui.ui.kit.words import Badge, local_day
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.hooks import Claim, Detail, Panel
from pgpgui.ui.shell.shell import Shell


def _own(selection: Sequence[Entry]) -> list[Entry]:
    return [entry for entry in selection if entry.has_secret]


def _has_own(selection: Sequence[Entry]) -> bool:
    return any(entry.has_secret for entry in selection)


def _back_up_keys(
    shell: Shell, keys: Sequence[Entry], then: Callable[[], object] | None = None
) -> None:
    from pgpgui.ui.features.backup.saving import back_up_keys

    back_up_keys(shell, keys, then=then)


def _export_secret(shell: Shell, keys: Sequence[Entry]) -> None:
    from pgpgui.ui.features.backup.saving import Form, back_up_keys

    back_up_keys(shell, keys, Form.PLAIN)


def _back_up_keyring(shell: Shell) -> None:
    from pgpgui.ui.features.backup.saving import back_up_keyring

    back_up_keyring(shell)


def _restore(shell: Shell, source: Input | None = None) -> None:
    from pgpgui.ui.features.backup.restoring import choose_backup, restore

    if source is None:
        choose_backup(shell)
    else:
        restore(shell, source)


def _restore_paper(shell: Shell, source: Input | None = None) -> None:
    from pgpgui.ui.features.backup.from_paper import open_paper, type_paper

    if source is None:
        type_paper(shell)
    else:
        open_paper(shell, source)


def _recover(shell: Shell, error: PgpError) -> None:
    from pgpgui.ui.features.backup.recovery import offer_recovery

    offer_recovery(shell, error)


def install(shell: Shell) -> None:
    for action in (
        Action(
            "back-up-key",
            tr("&Back up secret key…"),
            lambda: _back_up_keys(shell, _own(shell.selection)),
            _has_own,
            "backup",
            "Ctrl+B",
        ),
        Action(
            "export-secret",
            tr("Export secret &key…"),
            lambda: _export_secret(shell, _own(shell.selection)),
            _has_own,
        ),
        Action(
            "back-up-keyring",
            tr("&Back up the keyring…"),
            lambda: _back_up_keyring(shell),
            icon="backup",
        ),
        Action("restore", tr("&Restore a backup…"), lambda: _restore(shell)),
        Action(
            "restore-paper",
            tr("Restore from &paper…"),
            lambda: _restore_paper(shell),
            icon="print",
        ),
    ):
        shell.actions.add(action)
    shell.handlers.back_up_keys = partial(_back_up_keys, shell)
    hooks = shell.hooks
    hooks.claims.append(Claim(is_backup, lambda source: _restore(shell, source)))
    hooks.claims.append(Claim(is_paper, lambda source: _restore_paper(shell, source)))
    hooks.panels.append(Panel("last-backup", _last_backup))
    hooks.welcome.append(lambda: [Step(tr("Restore a backup"), lambda: _restore(shell), "backup")])
    shell.listing_changed.connect(lambda: _remind(shell))
    shell.listing_failed.connect(lambda error: _recover(shell, error))
    shell.run("", remove_leftovers)


def _remind(shell: Shell) -> None:
    lacking = lacking_backup(shell.listing)
    if not lacking:
        shell.banners.remove("backup")
        return
    if len(lacking) == 1:
        name = shortened(lacking[0].name or lacking[0].label)
        text = tr("The secret key of {name} needs a backup. Nobody can replace a lost key.")
        text = fill(text, name=name)
    else:
        text = tr_count(
            "{count} secret key needs a backup. Nobody can replace a lost key.",
            "{count} secret keys need a backup. Nobody can replace a lost key.",
            len(lacking),
        )
    step = Step(tr("Back up now…"), lambda: _back_up_keys(shell, lacking), "backup")
    shell.banners.put("backup", Tone.WARNING, text, [step])


def _last_backup(detail: Detail) -> QWidget | None:
    time = detail.entry.mark(BACKED_UP)
    return badge(Badge("backup", tr("Backed up on {day}", day=local_day(time)))) if time else None
