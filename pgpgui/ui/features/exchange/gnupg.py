"""Moving over from GnuPG: offered on the first run, in the menu, and for a dropped home."""

from collections.abc import Iterator
from pathlib import Path

from pgpgui.language import tr
from pgpgui.openpgp.text import visible
from pgpgui.operations.exchange import from_gnupg
from pgpgui.system.files import Input, shown
from pgpgui.ui.kit.choosers import choose_folder
from pgpgui.ui.kit.dialog import message
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.hooks import Claim
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.import_report import show_report


def install(shell: Shell) -> None:
    def start() -> None:
        if home := from_gnupg.default_home():
            _offer(shell, home, Step(tr("Choose another folder…"), lambda: _choose(shell)))
        else:
            _choose(shell)

    def welcome() -> Iterator[Step]:
        if from_gnupg.default_home():
            yield Step(tr("Bring my keys from GnuPG"), start, "import")

    def fits(_: object, source: Input) -> bool:
        return from_gnupg.is_home(source) or from_gnupg.is_keybox_file(source)

    shell.actions.add(Action("move-over", tr("&Move over from GnuPG…"), start))
    shell.hooks.welcome.append(welcome)
    shell.hooks.claims.append(Claim(fits, lambda source: _dropped(shell, source)))


def _choose(shell: Shell) -> None:
    choose_folder(shell.window, tr("Choose a GnuPG home"), lambda path: _offer(shell, path))


def _dropped(shell: Shell, path: Input) -> None:
    if not isinstance(path, Path):
        return
    encrypt = Step(tr("Encrypt it instead…"), lambda: shell.handlers.encrypt_paths([path], ()))
    if path.is_dir():
        _offer(shell, path, encrypt)
        return
    text = tr(
        "{file} holds public keys only. To bring secret keys and owner trust too, move over with "
        "the whole GnuPG folder.",
        file=shown(path),
    )
    dialog = message(shell.window, Tone.INFO, tr("Import a GnuPG keybox?"), text, tr("Import"))
    dialog.add_step(encrypt)
    dialog.ask(
        lambda: shell.run(
            tr("Reading keys"),
            lambda context: list(from_gnupg.read_keyring(context, path)),
            shell.handlers.import_found,
        )
    )


def _offer(shell: Shell, home: Path, alternative: Step | None = None) -> None:
    text = tr(
        "This copies the public keys, secret keys, local confirmations and owner trust "
        "in\n{folder}\n\nGnuPG’s files are not changed. You may be asked for the passphrase of "
        "each "
        "secret key.\n\nDo this only with a folder of your own: its owner trust decides which keys "
        "count as confirmed.",
        folder=visible(str(home)),
    )
    dialog = message(shell.window, Tone.INFO, tr("Move over from GnuPG"), text, tr("Move over"))
    if alternative:
        dialog.add_step(alternative)
    dialog.ask(lambda: _move(shell, home))


def _move(shell: Shell, home: Path) -> None:
    title = tr("Moving over from GnuPG")

    def write(contents: from_gnupg.Contents) -> None:
        shell.run(
            title,
            lambda context: from_gnupg.move_in(context, contents),
            lambda moved: show_report(shell, *moved),
            writes=True,
        )

    shell.run(title, lambda context: from_gnupg.read_home(context, home), write)
