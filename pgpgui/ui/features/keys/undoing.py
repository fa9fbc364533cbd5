"""The Undo button after an import or a deletion."""

from pgpgui.language import tr, tr_count
from pgpgui.operations.keys.undoing import Undo, undo
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.shell.shell import Shell


def undo_steps(shell: Shell, steps: Undo) -> list[Step]:
    def done(kept: int) -> None:
        if not kept:
            shell.notify(tr("That was undone."))
            return
        text = tr_count(
            "Undone but for {count} key: Undo never removes a secret key, or a later change.",
            "Undone but for {count} keys: Undo never removes a secret key, or a later change.",
            kept,
        )
        shell.notify(text, tone=Tone.WARNING)

    def run() -> None:
        shell.run(tr("Undoing"), lambda context: undo(context, steps), done, writes=True)

    return [Step(tr("Undo"), run)] if steps.keys else []
