"""Fields for passphrases, expiry dates and choices."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from PySide6.QtCore import QDate, QDateTime, Qt, QTime
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QWidget,
)

from pgpgui.language import tr, tr_as
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import column, hint

T = TypeVar("T")

_JUDGED_LENGTH = 48  # zxcvbn slows down sharply on long input.


class Choice(QComboBox, Generic[T]):
    """A combo box of Python values, which Qt's item data would convert."""

    def __init__(self, options: Iterable[tuple[str, T]] = ()) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(12)
        self._values: list[T] = []
        self.offer(options)

    def offer(self, options: Iterable[tuple[str, T]]) -> None:
        given = list(options)
        self.clear()
        self._values = [value for _, value in given]
        self.addItems([text for text, _ in given])

    def value(self) -> T:
        return self._values[self.currentIndex()]

    def choose(self, value: T) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))


class SecretEdit(QLineEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setEchoMode(QLineEdit.EchoMode.Password)
        reveal = self.addAction(icon("eye"), QLineEdit.ActionPosition.TrailingPosition)
        reveal.setText(tr("Show what is typed"))
        reveal.triggered.connect(self._toggle)

    def _toggle(self) -> None:
        is_hidden = self.echoMode() == QLineEdit.EchoMode.Password
        self.setEchoMode(QLineEdit.EchoMode.Normal if is_hidden else QLineEdit.EchoMode.Password)


class NewSecret:
    """Rows in a dialog for a new passphrase or password: twice, with a strength meter."""

    def __init__(self, dialog: Dialog, name: str, when_empty: str = "") -> None:
        self._form, self._when_empty = dialog.form, when_empty
        self.first = dialog.row(name, SecretEdit())
        self.second = dialog.row(tr("&Repeat:"), SecretEdit())
        self._meter, self._bar, self._rating = QWidget(), QProgressBar(), hint(when_empty)
        self._bar.setAccessibleName(tr("Strength"))
        self._bar.setRange(0, 5)
        self._bar.setValue(0)
        self._bar.setTextVisible(False)
        self._bar.setFixedHeight(6)
        layout = column(self._meter)
        layout.setSpacing(3)
        layout.addWidget(self._bar)
        layout.addWidget(self._rating)
        dialog.row("", self._meter)
        self.first.textChanged.connect(lambda: self._rate())
        # A screen reader so gives the rating on the way to the second field.
        self.second.setAccessibleDescription(when_empty)
        self.first.textChanged.connect(
            lambda: self.second.setAccessibleDescription(self._rating.text())
        )

    def _rate(self) -> None:
        if not self.text():
            self._bar.setValue(0)
            self._rating.setText(self._when_empty)
            return
        from zxcvbn import zxcvbn

        score = zxcvbn(self.text()[:_JUDGED_LENGTH])["score"]  # From 0 to 4.
        ratings = {3: tr("Fair: one more word would help."), 4: tr("Strong.")}
        weak = tr("Weak: easy to guess. Several unrelated words are better.")
        self._bar.setValue(score + 1)  # Anything typed shows on the bar.
        self._rating.setText(ratings.get(score, weak))

    def text(self) -> str:
        return self.first.text()

    def problem(self) -> str | None:
        return tr("The two entries differ.") if self.text() != self.second.text() else None

    def set_visible(self, visible: bool) -> None:
        for field in (self.first, self.second, self._meter):
            self._form.setRowVisible(field, visible)


class ExpiryField(QWidget):
    def __init__(self, years: int | None = 3) -> None:
        super().__init__()
        today = QDate.currentDate()
        self.date, self.never = (
            QDateEdit(today.addYears(years or 3)),
            QCheckBox(tr_as("expires", "Never")),
        )
        self.date.setAccessibleName(tr("Expiry date"))
        self.date.setCalendarPopup(True)
        self.date.setLayoutDirection(Qt.LayoutDirection.LeftToRight)  # Else Qt turns the date.
        self.date.setDisplayFormat("yyyy-MM-dd")
        self.date.setDateRange(today.addDays(1), QDate(2105, 12, 31))
        self.never.toggled.connect(self.date.setDisabled)
        self.never.setChecked(years is None)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.date)
        row.addWidget(self.never, 1)
        self.setFocusProxy(self.date)

    def value(self) -> int | None:
        """Noon, so that the day is the same in most time zones."""
        moment = QDateTime(self.date.date(), QTime(12, 0))
        return None if self.never.isChecked() else moment.toSecsSinceEpoch()
