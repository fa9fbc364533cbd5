"""Encrypting and clearsigning the clipboard in place, and opening what it holds."""

from PySide6.QtGui import QGuiApplication

from pgpgui.openpgp.text import visible
from pgpgui.operations.messages.signing import Written
from pgpgui.ui.features.messages.text import encrypt_or_sign
from pgpgui.ui.features.messages.text.notepad import open_notepad
from pgpgui.ui.features.messages.text.secret_clipboard import Clipboard, is_marked
from pgpgui.ui.features.messages.text.tray import Tray
from pgpgui.ui.kit.drops import inputs_in
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell


class ClipboardActions:
    def __init__(self, shell: Shell, tray: Tray) -> None:
        self._shell, self._tray = shell, tray

    def _text(self) -> str | None:
        if (text := QGuiApplication.clipboard().text()).strip():
            return text
        sentence = tr("The clipboard holds no text. Copy some, and try again.")
        self._shell.notify(sentence, tone=Tone.INFO)
        self._tray.announce(sentence)
        return None

    def _replace(self, *, is_secret: bool) -> encrypt_or_sign.Done:
        def done(written: Written, sentence: str) -> None:
            Clipboard.of(self._shell).put(written.text, is_secret=is_secret)
            ready = tr("The result is on the clipboard, ready to paste.")
            show = Step(tr("Show it"), lambda: open_notepad(self._shell, written.text), "notepad")
            text = " ".join((sentence, ready, *map(visible, written.notes)))
            self._shell.notify(text, [show], Tone.WARNING if written.notes else Tone.GOOD)
            self._tray.announce(ready)

        return done

    def encrypt(self) -> None:
        if text := self._text():
            title, done = tr("Encrypt the text on the clipboard"), self._replace(is_secret=False)
            encrypt_or_sign.encrypt(self._shell, self._shell.window, title, text, done)

    def clearsign(self) -> None:
        if text := self._text():
            # Signing hides nothing, so a secret stays one.
            done = self._replace(is_secret=is_marked(QGuiApplication.clipboard().mimeData()))
            encrypt_or_sign.clearsign(self._shell, self._shell.window, text, done)

    def open(self) -> None:
        """The result is shown, and reaches the clipboard only if the user copies it."""
        if self._text():
            sources = inputs_in(QGuiApplication.clipboard().mimeData())
            self._shell.handlers.take(sources, Purpose.OPEN)
