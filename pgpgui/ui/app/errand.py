"""Working for a file manager: only the dialogs show, and the program ends with the last of them."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QChildEvent, QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from pgpgui.language import tr
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.speech import speak
from pgpgui.ui.kit.widgets import Notice, Step, Tone, discard
from pgpgui.ui.shell.banners import Banners
from pgpgui.ui.shell.progress import ProgressRows
from pgpgui.ui.shell.shell import Shell

_REVIEW_MS = 250


class Errand(QObject):
    """Stands in for the main window until that is shown. `is_expecting` keeps the program alive."""

    def __init__(self, shell: Shell, is_expecting: Callable[[], bool]) -> None:
        super().__init__(shell)
        self._shell, self._is_expecting = shell, is_expecting
        self._status = _Status(shell)
        self._was_busy = False
        self._banners, shell.banners = shell.banners, _Diverted(shell.banners, self._status)
        shell.listing_failed.connect(self._show_window)  # It offers to recover the keys.
        shell.hooks.key_created.append(lambda _: self._show_window())  # It urges a backup.
        self._timer = QTimer(self, interval=_REVIEW_MS)
        self._timer.timeout.connect(self._review)
        self._timer.start()
        shell.window.installEventFilter(self)

    def _show_window(self) -> None:
        self._shell.window.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not self._timer.isActive():
            return False
        if watched is not self._shell.window:
            if event.type() == QEvent.Type.Show and isinstance(watched, QDialog):
                self._set_free(watched)
        elif isinstance(event, QChildEvent) and event.polished():
            event.child().installEventFilter(self)
        elif event.type() == QEvent.Type.Show:
            self._timer.stop()
            self._shell.banners = self._banners
            if not self._status.has_news:
                self._status.hide()
            self._status.stop_showing_progress()
        return False

    def _set_free(self, dialog: QDialog) -> None:
        """A dialog that belongs to a hidden window would get no place in the task bar."""
        dialog.windowHandle().setTransientParent(None)  # type: ignore[arg-type]

    def _review(self) -> None:
        status, tasks = self._status, self._shell.runner.active
        shown = [each for each in QApplication.topLevelWidgets() if each.isVisible()]
        is_busy = any(task.title for task in tasks)
        if is_busy and self._was_busy and not QApplication.activeModalWidget():
            status.show()
        elif not is_busy and not status.has_news:
            status.hide()
        self._was_busy = is_busy
        if not (shown or tasks or self._is_expecting()):
            self._timer.stop()
            self._shell.window.close()


class _Status(Dialog):
    """The progress and the notices that the main window would show."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.window, "pgpgui")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        # Progress may appear while a keychain's password is being typed.
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self._notices: dict[str, Notice] = {}
        self._runner, self._progress = shell.runner, ProgressRows(shell.runner)
        self.body.addWidget(self._progress)
        self.body.addStretch()
        self.add_step(Step(tr("Show the &keys"), shell.window.show, "key"))
        self.rejected.connect(self._dismiss)

    @property
    def has_news(self) -> bool:
        return bool(self._notices)

    def put(self, name: str, tone: Tone, text: str, steps: Iterable[Step]) -> None:
        if earlier := self._notices.get(name):
            discard(earlier)
        self._notices[name] = Notice(tone, text, steps)
        self.body.insertWidget(0, self._notices[name])
        if self.isVisible():
            speak(self, text)
        self.show()
        self.activateWindow()
        self.ok.setFocus()

    def stop_showing_progress(self) -> None:
        self._progress.hide()

    def _dismiss(self) -> None:
        """Closing a mere progress bar stops the work, unless the main window has taken over."""
        if not (self.has_news or self._progress.isHidden()):
            for task in self._runner.active:
                if task.title:
                    task.cancel()
        while self._notices:
            discard(self._notices.popitem()[1])


class _Diverted(Banners):
    """What was just done goes to `status`. What lasts waits in the main window's `banners`."""

    def __init__(self, banners: Banners, status: _Status) -> None:
        super().__init__()
        self.setParent(banners)
        self._banners, self._status = banners, status

    def put(
        self,
        name: str,
        tone: Tone,
        text: str,
        steps: Iterable[Step] = (),
        *,
        lasting: bool = True,
        covers: str = "",
    ) -> None:
        if lasting:
            self._banners.put(name, tone, text, steps, covers=covers)
        else:
            self._status.put(name, tone, text, steps)

    def remove(self, name: str) -> None:
        self._banners.remove(name)
