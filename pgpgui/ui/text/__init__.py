"""The notepad and the clipboard."""

from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.actions import Action, Menu
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.text.notepad import keeps_draft, open_notepad
from pgpgui.ui.text.settings import settings_page
from pgpgui.ui.text.tray import Tray


def install(shell: Shell) -> None:
    from pgpgui.ui.text.clipboard import ClipboardActions  # It needs the intake, which needs us.

    names = "clipboard-encrypt", "clipboard-sign", "clipboard-decrypt", "clipboard-verify"
    board = ClipboardActions(shell, Tray(shell, (*names, "notepad")))
    entries = (
        (tr("&Encrypt the clipboard…"), "", board.encrypt, "encrypt", "Ctrl+Alt+E"),
        (
            tr("Clear&sign the clipboard"),
            tr("Sign clipboard"),
            board.clearsign,
            "sign",
            "Ctrl+Alt+S",
        ),
        (tr("&Decrypt the clipboard"), "", board.open, "decrypt", "Ctrl+Alt+D"),
        (tr("&Verify the clipboard"), tr("Verify clipboard"), board.open, "verify", "Ctrl+Alt+V"),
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
            lambda: open_notepad(shell),
            Menu.FILE,
            24,
            icon="notepad",
            shortcut="Ctrl+T",
            short_text=tr("Notepad"),
        )
    )
    shell.hooks.holds_up_quitting.append(lambda: keeps_draft(shell))
    shell.hooks.text_pasted.append(lambda text: open_notepad(shell, text))
    shell.hooks.settings.append(lambda: settings_page(shell))
