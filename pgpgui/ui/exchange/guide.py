"""What to do after making a first key."""

from functools import partial

from pgpgui.ui.kit.dialog import tell
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    shell.hooks.key_created.append(partial(_guide, shell))


def _guide(shell: Shell, fingerprint: str) -> None:
    def on_key(action: str) -> None:
        shell.select(fingerprint)
        if [entry.fingerprint for entry in shell.selection] == [fingerprint]:
            shell.actions[action].trigger()

    if len(shell.listing.own) > 1:
        return
    steps = [
        Step(tr("1. Back it up"), partial(on_key, "back-up-key"), "backup"),
        Step(tr("2. Share it"), partial(on_key, "share-key"), "share"),
        Step(tr("3. Add someone else’s"), partial(_add_someone, shell), "add"),
    ]
    text = tr("Your key is ready. To exchange encrypted messages, three steps remain.")
    shell.banners.remove("done")
    shell.banners.put("guide", Tone.GOOD, text, steps, lasting=False, covers="backup")


def _add_someone(shell: Shell) -> None:
    text = tr(
        "To encrypt to people, or check their signatures, you need their public keys. Look one up "
        "by its e-mail address, or ask its owner to send it. You can drop or paste what they "
        "send into the window."
    )
    steps = [
        Step(tr("Look up…"), shell.actions["look-up"].trigger, "network"),
        Step(tr("Import a file…"), shell.actions["import"].trigger, "import"),
    ]
    tell(shell.window, Tone.INFO, tr("Add someone else’s key"), text, steps)
