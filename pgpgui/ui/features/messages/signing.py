"""Signing files."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from pgpgui.language import fill, tr
from pgpgui.operations.messages.batch import Result
from pgpgui.operations.messages.signing import Style, Written, sign_files, sign_release
from pgpgui.ui.features.messages.outputs import report_written
from pgpgui.ui.kit.choosers import choose_files
from pgpgui.ui.kit.dialog import tell
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def pick() -> None:
        if can_sign(shell):
            choose_files(shell.window, tr("Choose files to sign"), lambda p: sign_paths(shell, p))

    shell.actions.add(
        Action(
            "sign",
            tr("&Sign files…"),
            pick,
            icon="sign",
            shortcut="Ctrl+G",
            short_text=tr("Sign"),
        )
    )


def can_sign(shell: Shell) -> bool:
    """Tells the user where they cannot."""
    if not shell.listing.signers:
        text = tr("Signing needs a valid key of your own, and there is none in the keyring.")
        create = Step(tr("Create my key"), shell.actions["new-key"].trigger, "new-key")
        tell(shell.window, Tone.INFO, tr("You have no key to sign with"), text, [create])
    return bool(shell.listing.signers)


def sign_paths(shell: Shell, paths: Sequence[Path]) -> None:
    from pgpgui.ui.features.messages.sign_dialog import SignDialog

    def released(made: tuple[Written, Path]) -> None:
        written, signature = made
        text = tr("Wrote {result} and its signature {file}. Publish both beside the files.")
        sentence = partial(fill, text)
        report_written(shell.window, shell.notify, [Result(signature, written)], sentence)

    def sign() -> None:
        request, destination = dialog.request(), dialog.where.value
        if request.style is Style.CHECKSUMS:
            shell.run(
                tr("Signing"), lambda c: sign_release(c, request, paths, destination), released
            )
            return
        text = {
            Style.TIMESTAMP: tr("Timestamped {file} as {result}."),
            Style.COUNTERSIGNATURE: tr("Countersigned {file} as {result}."),
        }.get(request.style, tr("Signed {file} as {result}."))
        sentence = partial(fill, text)
        shell.run(
            tr("Signing"),
            lambda context: sign_files(context, request, paths, destination),
            lambda results: report_written(shell.window, shell.notify, results, sentence),
        )

    if can_sign(shell):
        dialog = SignDialog(shell, paths)
        dialog.ask(sign)
