"""The menu entries for the notepad and the clipboard, whose code loads on first use."""

from typing import TYPE_CHECKING

from pgpgui.language import tr
from pgpgui.ui.features.messages.text.settings import settings_page
from pgpgui.ui.features.messages.text.tray import Tray
from pgpgui.ui.shell.actions import Action, some_keys
from pgpgui.ui.shell.shell import Shell

if TYPE_CHECKING:
    from pgpgui.ui.features.messages.text.clipboard import ClipboardActions


def install(shell: Shell) -> None:
    def clipboard() -> "ClipboardActions":
        from pgpgui.ui.features.messages.text.clipboard import ClipboardActions

        return ClipboardActions(shell, tray)

    def notepad(text: str | None = None) -> None:
        from pgpgui.ui.features.messages.text.notepad import open_notepad

        open_notepad(shell, text)

    def write() -> None:
        from pgpgui.ui.features.messages.text.notepad import write_to

        write_to(shell, shell.selection)

    def has_draft() -> bool:
        from pgpgui.ui.features.messages.text.notepad import keeps_draft

        return keeps_draft(shell)

    actions = (
        Action(
            "clipboard-encrypt",
            tr("&Encrypt the clipboard…"),
            lambda: clipboard().encrypt(),
            icon="encrypt",
            shortcut="Ctrl+Alt+E",
        ),
        Action(
            "clipboard-sign",
            tr("Clear&sign the clipboard"),
            lambda: clipboard().clearsign(),
            icon="sign",
            shortcut="Ctrl+Alt+S",
            short_text=tr("Sign clipboard"),
        ),
        Action(
            "clipboard-decrypt",
            tr("&Decrypt the clipboard"),
            lambda: clipboard().open(),
            icon="decrypt",
            shortcut="Ctrl+Alt+D",
        ),
        Action(
            "clipboard-verify",
            tr("&Verify the clipboard"),
            lambda: clipboard().open(),
            icon="verify",
            shortcut="Ctrl+Alt+V",
            short_text=tr("Verify clipboard"),
        ),
        Action(
            "notepad",
            tr("Note&pad"),
            notepad,
            icon="notepad",
            shortcut="Ctrl+T",
            short_text=tr("Notepad"),
        ),
    )
    for action in actions:
        shell.actions.add(action)
    shell.actions.add(Action("write-to", tr("&Write a message"), write, some_keys, "notepad"))
    tray = Tray(shell, [action.name for action in actions])
    shell.hooks.holds_up_quitting.append(has_draft)
    shell.hooks.text_pasted.append(notepad)
    shell.hooks.settings.append(lambda: settings_page(shell))
