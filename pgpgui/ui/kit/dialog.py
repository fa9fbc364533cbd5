"""Dialogs never block: `ask` shows one, and calls back when it is accepted."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pgpgui.language import tr
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.speech import FieldNamer, speak
from pgpgui.ui.kit.tabbing import enter_presses_button, focus_first_field, order_tabs
from pgpgui.ui.kit.widgets import Notice, Step, Tone, button, clear, column, heading, label, picture
from pgpgui.ui.kit.words import without_accelerator

W = TypeVar("W", bound=QWidget)
_COLONS = ":\uff1a \xa0"  # With the Chinese one, and the space that French puts before it.
_FRAME = 8  # Pixels, about.
_Role = QDialogButtonBox.ButtonRole


class Dialog(QDialog):
    """`accept` names the main button; without it there is only Close. It is deleted on closing."""

    def __init__(self, parent: QWidget, title: str, accept: str = "", *, width: int = 560) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.setMinimumWidth(min(width, self.screen().availableSize().width() - 20))
        self.body, self._problem, self.buttons = column(), column(), QDialogButtonBox()
        self.body.setSpacing(10)
        self._form: QFormLayout | None = None
        outer = QVBoxLayout(self)
        outer.setContentsMargins(16, 16, 16, 12)
        outer.addLayout(self.body, 1)
        outer.addLayout(self._problem)
        outer.addSpacing(4)
        outer.addWidget(self.buttons)
        self.ok = QPushButton(accept or tr("Close"))
        self.buttons.addButton(self.ok, _Role.AcceptRole if accept else _Role.RejectRole)
        self.cancel = self.buttons.addButton(tr("Cancel"), _Role.RejectRole) if accept else self.ok
        self.ok.setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    @property
    def form(self) -> QFormLayout:
        """Made at the end of `body` when first used."""
        if self._form is None:
            self._form = FormLayout()
            self._form.setVerticalSpacing(8)
            self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
            self.body.addLayout(self._form)
        return self._form

    def row(self, name: str, field: W) -> W:
        """Adds a labelled field, and names it for screen readers."""
        add_row(self.form, name, field)
        return field

    def add_step(self, step: Step, *, closes: bool = True) -> QPushButton:
        """One more button beside the main one."""
        made = button(step)
        self.buttons.addButton(made, _Role.ActionRole)
        if closes:
            made.clicked.connect(self.reject)
        return made

    def problem(self) -> str | None:
        """Override: what is wrong with the input. It keeps the dialog open."""
        return None

    def show_problem(self, text: str | None) -> None:
        clear(self._problem)
        if text:
            self._problem.addWidget(notice := Notice(Tone.WARNING, text))
            if self.isVisible():  # A screen reader reads a new dialog by itself.
                speak(notice, text)

    def accept(self) -> None:
        problem = self.problem()
        self.show_problem(problem)
        if not problem:
            super().accept()

    def ask(self, then: Callable[[], object] | None = None) -> None:
        if then:
            self.accepted.connect(then)
        self.setModal(True)
        self.show()

    def show(self) -> None:
        """A result that arrives while a question is open goes in front of that."""
        if not self.isVisible() and QApplication.activeModalWidget():
            self.setModal(True)
        super().show()

    def _fit(self) -> None:
        """Qt does not size a window for text that wraps."""
        layout = self.layout()
        if layout and layout.minimumSize().width() > self.width():  # As in a longer language.
            room = self.screen().availableSize().width() - 20
            self.resize(max(self.width(), min(layout.minimumSize().width(), room)), self.height())
        if layout and layout.hasHeightForWidth():
            limit = self.screen().availableSize().height() - 60
            needed = min(layout.totalHeightForWidth(self.width()), limit)
            if needed > self.height():
                self.resize(self.width(), needed)

    def showEvent(self, event: QShowEvent) -> None:
        layout = self.layout()
        if layout and not self.testAttribute(Qt.WidgetAttribute.WA_Resized):
            width = max(self.minimumWidth(), layout.minimumSize().width())
            self.resize(width, layout.minimumSize().height() if layout.hasHeightForWidth() else 0)
        self._fit()
        order_tabs(self)
        FieldNamer(self).watch(self)
        focus_first_field(self, self.body)
        super().showEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not enter_presses_button(self, event):
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest:
            self._fit()
            self._keep_on_screen()
            order_tabs(self)
        return handled

    def _keep_on_screen(self) -> None:
        """More rows make it grow downwards, which could push its buttons out of reach."""
        screen = self.screen().availableGeometry()
        below = self.geometry().bottom() + _FRAME - screen.bottom()
        if self.isVisible() and not self.isMaximized() and below > 0:
            self.move(self.x(), max(screen.top(), self.y() - below))


def add_row(form: QFormLayout, name: str, field: QWidget) -> None:
    caption = label(name, wrap=False)
    caption.setBuddy(field.focusProxy() or field)  # Alt+letter skips a mere container.
    if name and not field.accessibleName():
        field.setAccessibleName(without_accelerator(name).rstrip(_COLONS))
    form.addRow(caption, field)


def message(parent: QWidget, tone: Tone, title: str, text: str, accept: str = "") -> Dialog:
    """Not yet shown, so that more can be added."""
    dialog = Dialog(parent, title, accept, width=500)
    row, words = QHBoxLayout(), column()
    row.setSpacing(14)
    row.addWidget(picture(tone.value[0], 36), 0, Qt.AlignmentFlag.AlignTop)
    row.addLayout(words, 1)
    words.setSpacing(6)
    words.addWidget(heading(title, 1.1))
    words.addWidget(label(text, selectable=True))
    words.addStretch()
    dialog.body.addLayout(row)
    dialog.setAccessibleDescription(text)
    return dialog


def tell(parent: QWidget, tone: Tone, title: str, text: str, steps: Iterable[Step] = ()) -> None:
    dialog = message(parent, tone, title, text)
    for step in steps:
        dialog.add_step(step)
    dialog.ask()


def confirm(parent: QWidget, title: str, text: str, step: Step) -> None:
    """For what is risky, so Enter cancels."""
    dialog = message(parent, Tone.WARNING, title, text, step.text)
    dialog.cancel.setDefault(True)
    dialog.cancel.setFocus()
    dialog.ask(step.run)
