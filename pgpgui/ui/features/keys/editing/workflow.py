"""What every edit does before its dialog and after it."""

from collections.abc import Callable
from pathlib import Path

from pgpgui.language import tr
from pgpgui.openpgp.cert.edit.draft import Edit, obstacle
from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.context import Context
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.keys.listing import describe_key
from pgpgui.system.files import Target, shown
from pgpgui.ui.features.keys.exporting import copy_public, save_public, share
from pgpgui.ui.kit.choosers import choose_target, show_in_folder
from pgpgui.ui.kit.dialog import tell
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import fingerprint_end


def subkey_title(view: CertView, key: KeyState) -> str:
    return tr(
        "Subkey {fingerprint} of {name}",
        fingerprint=fingerprint_end(key.public.hex),
        name=view.name,
    )


def with_key(shell: Shell, fingerprint: str, then: Callable[[Shell, CertView], object]) -> None:
    shell.run("", lambda context: describe_key(context, fingerprint), lambda v: then(shell, v))


def is_refused(shell: Shell, reason: str | None) -> bool:
    """Says so before the user has filled in a dialog for nothing."""
    if reason:
        tell(shell.window, Tone.INFO, tr("This cannot be done here"), reason)
    return bool(reason)


def can_change(shell: Shell, view: CertView, *, naming: bool = False) -> bool:
    return not is_refused(shell, obstacle(view, naming=naming))


def offer_export(shell: Shell, fingerprint: str, sentence: str) -> None:
    steps = [
        Step(tr("Export…"), lambda: save_public(shell, [fingerprint]), "export"),
        Step(tr("Copy"), lambda: copy_public(shell, [fingerprint]), "copy"),
        Step(tr("Share…"), lambda: share(shell, fingerprint), "share"),
    ]
    advice = tr("Others will see that once they have the updated public key.")
    shell.notify(f"{sentence} {advice}", steps)


def run_edit(
    shell: Shell,
    view: CertView,
    title: str,
    change: Callable[[Edit], object],
    sentence: str,
    *,
    public: bool = True,
) -> None:
    """`change` runs on a worker, so it must hold values and no widgets."""
    name = view.fingerprint
    shell.run(
        title,
        lambda context: edit_key(context, name, change),
        lambda _: offer_export(shell, name, sentence) if public else shell.notify(sentence),
        writes=True,
    )


def save_file(
    shell: Shell, title: str, name: Path, write: Callable[[Context, Target], Path], note: str = ""
) -> None:
    def saved(path: Path) -> None:
        text = tr("Saved {file}.", file=shown(path))
        shell.notify(f"{text} {note}".strip(), [show_in_folder(path)])

    def chosen(target: Target) -> None:
        shell.run(tr("Saving"), lambda context: write(context, target), saved)

    choose_target(shell.window, title, name, chosen)
