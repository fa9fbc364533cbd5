"""Importing keys. Only one new public key comes in without a question."""

from collections.abc import Sequence
from functools import partial

from pgpgui.language import listed, tr
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import Found
from pgpgui.operations.context import Context
from pgpgui.operations.keys.bare_revocations import revocation_targets
from pgpgui.operations.keys.importing import handed_over, import_found, preview
from pgpgui.operations.keys.key_files import find_keys
from pgpgui.operations.keys.merging import Change, Imported
from pgpgui.operations.keys.undoing import Undo, undoably
from pgpgui.system.files import Input
from pgpgui.ui.features.keys.undoing import undo_steps
from pgpgui.ui.kit.choosers import choose_files
from pgpgui.ui.kit.dialog import confirm
from pgpgui.ui.kit.widgets import Step
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.import_report import show_report


def install(shell: Shell) -> None:
    def pick() -> None:
        title = tr("Choose keys to import")
        choose_files(shell.window, title, lambda paths: shell.handlers.take(paths, Purpose.IMPORT))

    shell.actions.add(
        Action(
            "import",
            tr("&Import keys…"),
            pick,
            icon="import",
            shortcut="Ctrl+I",
            short_text=tr("Import"),
        )
    )
    shell.hooks.welcome.append(lambda: [Step(tr("Import a key"), pick, "import")])
    shell.handlers.import_sources = partial(import_sources, shell)
    shell.handlers.import_found = partial(import_now, shell)


def import_sources(shell: Shell, sources: Sequence[Input]) -> None:
    def read(context: Context) -> tuple[list[Found], list[Imported], list[str]]:
        found = find_keys(context, sources)
        return found, preview(context, found), _names_to_revoke(context, found)

    def decide(result: tuple[list[Found], list[Imported], list[str]]) -> None:
        found, lines, names = result
        changing = [each for each in lines if each.change in (Change.NEW, Change.UPDATED)]
        is_one_new = [(each.change, each.has_secret) for each in lines] == [(Change.NEW, False)]
        if is_one_new or not changing:
            _import_or_ask(shell, found, names)
            return
        from pgpgui.ui.features.keys.import_dialog import ImportDialog

        def import_chosen() -> None:
            chosen = dialog.chosen
            found[:] = (e for e in found if not isinstance(e, Cert) or e.fingerprint in chosen)
            _import_or_ask(shell, found, names)

        dialog = ImportDialog(shell, lines)
        dialog.ask(import_chosen)

    shell.run(tr("Reading keys"), read, decide)


def _import_or_ask(shell: Shell, found: list[Found], to_revoke: Sequence[str]) -> None:
    if not to_revoke:
        import_now(shell, found)
        return
    text = tr(
        "This is a revocation certificate. Importing it revokes the key of {names} in this "
        "keyring. "
        "That cannot be undone.",
        names=listed(to_revoke),
    )
    step = Step(tr("Revoke the key"), lambda: import_now(shell, found))
    confirm(shell.window, tr("Revoke this key?"), text, step)


def _names_to_revoke(context: Context, found: Sequence[Found]) -> list[str]:
    """Where there is no such key the report says why, unless it arrives along with it."""
    targets = (each for each in revocation_targets(context, found) if isinstance(each, Cert))
    return list(dict.fromkeys(context.view(cert).name for cert in targets))


def import_now(shell: Shell, found: list[Found]) -> None:
    """Empties `found`: freeing a large keyring at once would stall the window."""

    def work(context: Context) -> tuple[list[Imported], Undo]:
        names = [each.fingerprint for each in found if isinstance(each, Cert)]
        return undoably(context, names, lambda: import_found(context, handed_over(context, found)))

    def done(result: tuple[list[Imported], Undo]) -> None:
        report, undo = result
        has_public = any(not each.has_secret for each in report)
        show_report(shell, report, last=undo_steps(shell, undo) if has_public else ())

    shell.run(tr("Importing keys"), work, done, writes=True)
