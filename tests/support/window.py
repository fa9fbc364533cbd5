"""Fixtures that drive the real window as a user would: by the words on the screen.

With PGPGUI_SCREENSHOTS set to a folder, `ui.shot(name)` saves pictures there, in the theme
that PGPGUI_TEST_THEME names. PGPGUI_TEST_LANGUAGE names a language, or "pseudo"; the driver still
goes by the English words.
"""

import os
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMainWindow,
    QPlainTextEdit,
    QRadioButton,
    QTabBar,
    QWidget,
)
from shiboken6 import isValid

from pgpgui.ui.app.features import FEATURES
from pgpgui.ui.app.window import MainWindow
from pgpgui.ui.kit.theme import apply_theme
from pgpgui.ui.shell.card_prompt import CardPrompt
from pgpgui.ui.shell.passphrase import PassphraseDialog
from tests.support.audit import faults_in, overlaps_in
from tests.support.languages import Speaker, plain

PATIENCE = 120_000


class _Watcher(QObject):
    """Knows the order in which windows were shown."""

    def __init__(self):
        super().__init__()
        self.windows = []

    def eventFilter(self, watched, event):
        is_shown = event.type() == QEvent.Type.Show
        if is_shown and isinstance(watched, QDialog | QMainWindow) and watched.isWindow():
            self.windows.append(watched)
        return False


class Driver:
    """Each step waits for the workers, then audits the top window's accessibility and labels."""

    def __init__(self, qtbot, context, spoken="en"):
        self.qtbot, self.context, self.clicks = qtbot, context, 0
        self._speaker, self.examine = Speaker(spoken), lambda: None
        self._english = self._speaker.english
        apply_theme(os.environ.get("PGPGUI_TEST_THEME", "light"))
        self._watcher = _Watcher()
        QApplication.instance().installEventFilter(self._watcher)
        self._open()

    def _open(self):
        self.window = MainWindow(self.context, FEATURES)
        self.shell = self.window.shell
        self.window.show()
        self.settle()

    def restart(self):
        self._shut()
        self._open()

    def close(self):
        QApplication.instance().removeEventFilter(self._watcher)
        self._shut()
        self._speaker.close()

    def _shut(self):
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    @property
    def top(self):
        """The modal dialog, or else the window that was shown last."""
        shown = [each for each in self._watcher.windows if isValid(each) and each.isVisible()]
        return QApplication.activeModalWidget() or shown[-1]

    def settle(self):
        """Until no task runs, or one asks for a passphrase or a card."""

        def is_quiet():
            QApplication.processEvents()
            if not self.shell.runner.active:
                QApplication.processEvents()  # Qt shows new widgets one round later.
            is_asking = isinstance(self.top, PassphraseDialog | CardPrompt)
            return not self.shell.runner.active or is_asking

        self.qtbot.waitUntil(is_quiet, timeout=PATIENCE)
        assert self.top.objectName() != "unexpected-error", self.text()
        assert not faults_in(self.top)
        self.examine()

    def _visible(self, kind, within):
        return [each for each in (within or self.top).findChildren(kind) if each.isVisible()]

    def text(self, within=None):
        """All that the labels and text areas of the top window say."""
        within = within or self.top
        said = [
            self._english(each.text())
            for each in self._visible(QLabel, within)
            if each.window() is within.window()
        ]
        said += [each.toPlainText() for each in self._visible(QPlainTextEdit, within)]
        return "\n".join(filter(None, said))

    def button(self, text, within=None):
        """By its whole text or accessible name, or else by the start of it."""
        named = [
            (plain(self._english(each.text())) or self._english(each.accessibleName()), each)
            for each in self._visible(QAbstractButton, within)
        ]
        found = [each for name, each in named if name == text]
        found += [each for name, each in named if name.startswith(text)]
        assert found, f"no button {text!r} among {[name for name, _ in named]}\n{self.text()}"
        return found[0]

    def field(self, name, within=None):
        """By its accessible name, which is its label."""
        widgets = self._visible(QWidget, within)
        found = [each for each in widgets if self._english(each.accessibleName()) == name]
        assert found, f"no field {name!r} among {[e.accessibleName() for e in widgets]}"
        return found[0]

    def click(self, text, within=None, *, wait=True):
        button = self.button(text, within)
        assert button.isEnabled(), f"{text!r} is disabled"
        is_box = isinstance(button, QCheckBox | QRadioButton)
        at = QPoint(8, button.height() // 2) if is_box else button.rect().center()
        self.clicks += 1
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=at)
        if wait:
            self.settle()

    def fill(self, name, text, within=None):
        field = self.field(name, within)
        field.selectAll()
        (field.insert if isinstance(field, QLineEdit) else field.insertPlainText)(text)
        self.settle()

    def press(self, name, key, within=None):
        QTest.keyClick(self.field(name, within), key)
        self.settle()

    def choose(self, name, text, within=None):
        box = self.field(name, within)
        assert isinstance(box, QComboBox)
        index = box.findText(text, Qt.MatchFlag.MatchContains)
        assert index >= 0, [box.itemText(at) for at in range(box.count())]
        box.setCurrentIndex(index)
        self.settle()

    def tab(self, title, within=None):
        for bar in self._visible(QTabBar, within):
            for index in range(bar.count()):
                if plain(self._english(bar.tabText(index))) == title:
                    bar.setCurrentIndex(index)
                    return self.settle()
        raise AssertionError(f"no tab {title!r}")

    def action(self, name):
        """Picks a menu entry."""
        assert self.shell.actions[name].isEnabled(), f"{name} is disabled"
        self.shell.actions[name].trigger()
        self.settle()

    def refresh(self):
        """After a test has changed the keyring behind the window's back."""
        self.shell.refresh()
        self.settle()

    def select(self, *fingerprints):
        self.refresh()
        self.shell.select(*fingerprints)
        self.settle()

    def passphrase(self, text, *boxes):
        dialog = self.top
        assert isinstance(dialog, PassphraseDialog), self.text()
        dialog.findChild(QLineEdit).setText(text)
        for box in boxes:
            self.button(box).setChecked(True)
        dialog.ok.click()
        self.settle()

    def pick(self, *paths):
        """Answers the open file dialog, and says yes if it asks whether to replace."""
        dialog = self.top
        assert isinstance(dialog, QFileDialog), self.text()
        typed = str(paths[0])
        if len(paths) > 1:
            dialog.setDirectory(str(paths[0].parent))
            typed = " ".join(f'"{path.name}"' for path in paths)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(typed)
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave and paths[0].exists():
            QTimer.singleShot(0, lambda: self.button("Yes").click())
        dialog.accept()
        self.settle()

    def drop(self, *things, on=None, wait=True):
        """Paths, or one text."""
        data = QMimeData()
        if isinstance(things[0], str):
            data.setText(things[0])
        else:
            data.setUrls([QUrl.fromLocalFile(str(path)) for path in things])
        rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0)
        QApplication.sendEvent(on or self.window, QDragEnterEvent(QPointF(5, 5), *rest))
        QApplication.sendEvent(on or self.window, QDropEvent(QPointF(5, 5), *rest))
        if wait:
            self.settle()

    def shot(self, name, widget=None):
        if folder := os.environ.get("PGPGUI_SCREENSHOTS"):
            self.qtbot.wait(100)
            Path(folder).mkdir(parents=True, exist_ok=True)
            (widget or self.top).grab().save(str(Path(folder) / f"{name}.png"))
            assert not overlaps_in(self.top)


@pytest.fixture
def spoken():
    return os.environ.get("PGPGUI_TEST_LANGUAGE", "en")


@pytest.fixture
def ui(qtbot, context, spoken):
    driver = Driver(qtbot, context, spoken)
    yield driver
    driver.close()
    QApplication.clipboard().clear()
