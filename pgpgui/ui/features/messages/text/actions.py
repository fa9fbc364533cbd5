"""The notepad and the clipboard."""

from typing import TYPE_CHECKING

from pgpgui.ui.features.messages.text.settings import settings_page
from pgpgui.ui.features.messages.text.tray import Tray
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.actions import Action, Menu
from pgpgui.ui.shell.shell import Shell

if TYPE_CHECKING:
    from pgpgui.ui.features.messages.text.clipboard import ClipboardActions


def install(shell: Shell) -> None:
    def board() -> "ClipboardActions":
        from pgpgui.ui.features.messages.text.clipboard import ClipboardActions

        return ClipboardActions(shell, tray)

    def notepad(text: str | None = None) -> None:
        from pgpgui.ui.features.messages.text.notepad import open_notepad

        open_notepad(shell, text)

    def has_draft() -> bool:
        from pgpgui.ui.features.messages.text.notepad import keeps_draft

        return keeps_draft(shell)

    def read() -> None:
        board().open()

    names = "clipboard-encrypt", "clipboard-sign", "clipboard-decrypt", "clipboard-verify"
    tray = Tray(shell, (*names, "notepad"))
    entries = (
        (tr("&Encrypt the clipboard…"), "", lambda: board().encrypt(), "encrypt", "Ctrl+Alt+E"),
        (
            tr("Clear&sign the clipboard"),
            tr("Sign clipboard"),
            lambda: board().clearsign(),
            "sign",
            "Ctrl+Alt+S",
        ),
        (tr("&Decrypt the clipboard"), "", read, "decrypt", "Ctrl+Alt+D"),
        (tr("&Verify the clipboard"), tr("Verify clipboard"), read, "verify", "Ctrl+Alt+V"),
    )
    for at, (text, short, run, icon, keys) in enumerate(entries):
        shell.actions.add(
            Action(
                names[at],
                text,
                run,
                Menu.CLIPBOARD,
                10 + at,
                icon=icon,
                shortcut=keys,
                short_text=short,
            )
        )
    shell.actions.add(
        Action(
            "notepad",
            tr("Note&pad"),
            notepad,
            Menu.FILE,
            24,
            icon="notepad",
            shortcut="Ctrl+T",
            short_text=tr("Notepad"),
        )
    )
    shell.hooks.holds_up_quitting.append(has_draft)
    shell.hooks.text_pasted.append(notepad)
    shell.hooks.settings.append(lambda: settings_page(shell))
