"""Making a new key."""

from pgpgui.language import tr
from pgpgui.operations.keys.creating import NewKey, create_key
from pgpgui.ui.kit.widgets import Step
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def start() -> None:
        _ask(shell)

    shell.actions.add(
        Action(
            "new-key",
            tr("&New key…"),
            start,
            icon="new-key",
            shortcut="Ctrl+N",
            short_text=tr("New key"),
        )
    )
    shell.hooks.welcome.append(lambda: [Step(tr("Create my key"), start, "new-key")])


def _ask(shell: Shell) -> None:
    from pgpgui.ui.features.keys.create_dialog import NewKeyDialog

    dialog = NewKeyDialog(shell.window)
    dialog.ask(lambda: _create(shell, dialog.request()))


def _create(shell: Shell, request: NewKey) -> None:
    def done(fingerprint: str) -> None:
        shell.select(fingerprint)
        shell.notify(tr("Your key is ready."))
        for hook in shell.hooks.key_created:
            hook(fingerprint)

    shell.run(tr("Making the key"), lambda context: create_key(context, request), done, writes=True)
