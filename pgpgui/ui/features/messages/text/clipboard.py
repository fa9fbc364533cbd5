"""Encrypting and clearsigning the clipboard in place, and opening what it holds."""

from collections.abc import Callable

from PySide6.QtGui import QGuiApplication

from pgpgui.language import tr
from pgpgui.openpgp.text import readable
from pgpgui.operations.messages.signing import Written
from pgpgui.ui.features.messages.text import encrypt_or_sign, reach
from pgpgui.ui.features.messages.text.notepad import open_notepad
from pgpgui.ui.features.messages.text.secret_clipboard import Clipboard, is_marked
from pgpgui.ui.features.messages.text.tray import Tray
from pgpgui.ui.kit.drops import inputs_in
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell


class ClipboardActions:
    """One for each use."""

    def __init__(self, shell: Shell, tray: Tray) -> None:
        self._shell, self._tray = shell, tray
        self._is_guarded = reach.is_guarded()
        self._began_elsewhere = tray.is_triggering or not QGuiApplication.focusWindow()
        self._text = ""

    def _with_text(self, then: Callable[[str], object]) -> None:
        def read() -> None:
            self._text = QGuiApplication.clipboard().text()
            if self._text.strip():
                then(self._text)
                return
            sentence = tr("The clipboard holds no text. Copy some, and try again.")
            self._shell.notify(sentence, tone=Tone.INFO)
            self._tray.announce(sentence)

        # Even if we seem to have the focus: Qt misses its loss while the window is busy.
        if self._is_guarded and self._began_elsewhere:
            reach.focus_to_read(self._shell.window, read)
        else:
            read()

    def _lacks_click(self) -> bool:
        """Whether the last copy may be newer than the last click or key that we got."""
        if self._began_elsewhere or not QGuiApplication.focusWindow():
            return True
        return QGuiApplication.clipboard().text() != self._text

    def _replace(self, *, is_secret: bool) -> encrypt_or_sign.Done:
        def put(written: Written, sentence: str) -> None:
            Clipboard.of(self._shell).put(written.text, is_secret=is_secret)
            ready = tr("The result is on the clipboard, ready to paste.")
            show = Step(tr("Show it"), lambda: open_notepad(self._shell, written.text), "notepad")
            text = " ".join((sentence, ready, *map(readable, written.notes)))
            self._shell.notify(text, [show], Tone.WARNING if written.notes else Tone.GOOD)
            self._tray.announce(ready)

        def done(written: Written, sentence: str) -> None:
            if self._is_guarded and self._lacks_click():
                reach.click_to_write(self._shell.window, lambda: put(written, sentence))
            else:
                put(written, sentence)

        return done

    def encrypt(self) -> None:
        def encrypt(text: str) -> None:
            title, done = tr("Encrypt the text on the clipboard"), self._replace(is_secret=False)
            encrypt_or_sign.encrypt(self._shell, self._shell.window, title, text, done)

        self._with_text(encrypt)

    def clearsign(self) -> None:
        def sign(text: str) -> None:
            # Signing hides nothing, so a secret stays one.
            done = self._replace(is_secret=is_marked(QGuiApplication.clipboard().mimeData()))
            encrypt_or_sign.clearsign(self._shell, self._shell.window, text, done)

        self._with_text(sign)

    def open(self) -> None:
        """The result is shown, and reaches the clipboard only if the user copies it."""

        def take(_text: str) -> None:
            sources = inputs_in(QGuiApplication.clipboard().mimeData())
            self._shell.handlers.take(sources, Purpose.OPEN)

        self._with_text(take)
