"""The main window: menus, toolbar, banners, the browser and progress."""

import sys
from collections.abc import Callable, Iterable

from PySide6.QtCore import QByteArray, QEvent, QFileSystemWatcher, QObject, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QToolBar, QWidget

from pgpgui.language import tr
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Ahead
from pgpgui.store.database import FILE_NAME
from pgpgui.ui.app import macos, order
from pgpgui.ui.kit.dialog import confirm
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.speech import FieldNamer
from pgpgui.ui.kit.tabbing import enter_presses_button, order_tabs
from pgpgui.ui.kit.widgets import Step, column
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.hooks import Panel
from pgpgui.ui.shell.progress import ProgressRows
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.keylist.browser import Browser
from pgpgui.ui.views.keylist.overview import overview

_RELIST_MS = 10 * 60 * 1000  # Keys expire while the window stands open.


class _ShortcutsFirst(QObject):
    """On Linux a text field would keep these for "to the end" and "delete to the end"."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and event.modifiers() == Qt.KeyboardModifier.ControlModifier
            and event.key() in (Qt.Key.Key_E, Qt.Key.Key_K)
        )


class MainWindow(QMainWindow):
    def __init__(
        self,
        context: Context,
        features: Iterable[Callable[[Shell], None]],
        ahead: Ahead | None = None,
    ) -> None:
        super().__init__()
        self._has_closed = False
        self.setWindowTitle("pgpgui")
        self.setWindowIcon(icon("pgpgui"))
        self.shell = shell = Shell(self, context, ahead)
        for install in features:
            install(shell)
        shell.hooks.panels.append(Panel("facts", overview))
        shell.hooks.panels.sort(key=lambda panel: order.PANELS.index(panel.name))
        self.browser = Browser(shell)
        self.browser.search.installEventFilter(_ShortcutsFirst(self))
        quit_ = Action("quit", tr("&Quit"), self._quit, shortcut="Ctrl+Q")
        shell.actions.add(quit_).setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        find, keys = self.browser.focus_search, QKeySequence.StandardKey.Find
        shell.actions.add(Action("search", tr("&Search"), find, shortcut=keys))
        shell.actions.fill_menu_bar(order.menus())
        if sys.platform == "darwin":
            macos.adapt(shell.actions)
        shell.actions.enable_for(())
        self._add_toolbar()
        centre = QWidget()
        layout = column(centre)
        layout.setSpacing(0)
        layout.addWidget(shell.banners)
        layout.addWidget(self.browser, 1)
        layout.addWidget(ProgressRows(shell.runner))
        self.setCentralWidget(centre)
        FieldNamer(self).watch(centre)
        geometry = shell.state.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1280, 720).boundedTo(self.screen().availableSize() - QSize(20, 50)))
        self._watch_keyring()
        shell.refresh()

    def _add_toolbar(self) -> None:
        bar = QToolBar(tr("Main actions"), self, movable=False)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.setIconSize(QSize(24, 24))
        bar.toggleViewAction().setVisible(False)
        actions = self.shell.actions
        for group in order.TOOLBAR:
            if bar.actions():
                bar.addSeparator()
            bar.addActions([actions[name] for name in group])
        self.addToolBar(bar)

    def _watch_keyring(self) -> None:
        """A command may change the keyring while the window is open."""
        path = str(self.shell.context.keyring.home / FILE_NAME)
        watcher, settled, regular = QFileSystemWatcher(self), QTimer(self), QTimer(self)
        settled.setSingleShot(True)
        settled.setInterval(500)
        watcher.fileChanged.connect(lambda: settled.start())

        def watch() -> None:
            watcher.removePath(path)  # Recovery puts another file under the same name.
            watcher.addPath(path)

        def refresh_when_idle() -> None:
            """Queued behind our own write, it would slow the showing of that one's result."""
            if any(task.writes for task in self.shell.runner.active):
                settled.start()
            else:
                self.shell.refresh()

        self.shell.listing_changed.connect(watch)
        settled.timeout.connect(refresh_when_idle)
        regular.timeout.connect(self.shell.refresh)
        regular.start(_RELIST_MS)

    def focusNextPrevChild(self, forward: bool) -> bool:
        order_tabs(self.centralWidget() or self)  # Banners and details come and go.
        return super().focusNextPrevChild(forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not enter_presses_button(self, event):
            super().keyPressEvent(event)

    def _is_held_up(self) -> bool:
        if any(hook() for hook in self.shell.hooks.holds_up_quitting):
            return True
        if titles := [task.title for task in self.shell.runner.active if task.title]:
            text = tr("This is not finished yet: {titles}. Quitting cancels it.", titles=titles[0])
            confirm(self, tr("Quit now?"), text, Step(tr("Quit"), self.close))
        return bool(titles)

    def _quit(self) -> None:
        if not self._is_held_up():
            self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if event.spontaneous() and self._is_held_up():  # A signal cannot wait for an answer.
            event.ignore()
            return
        if self._has_closed:
            return
        self._has_closed = True
        self.shell.closing.emit()
        if self.isVisible():  # During an errand it has no place on the screen.
            self.shell.state.setValue("geometry", self.saveGeometry())
        self.shell.state.sync()
        for child in self.findChildren(QWidget):
            if child.isWindow():
                child.close()
        self.shell.runner.close()
        super().closeEvent(event)
