"""The inspector's window: its three tabs, the time that it looks at, and the report."""

from PySide6.QtCore import QDate, QDateTime, Qt, QTime, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QDateTimeEdit, QHBoxLayout, QWidget

from pgpgui.language import bare, tr
from pgpgui.ui.features.trust.inspector.packets_view import PacketsView
from pgpgui.ui.features.trust.inspector.signatures_view import SignaturesView
from pgpgui.ui.features.trust.inspector.trust_view import TrustView
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import (
    Step,
    clear,
    column,
    heading,
    hint,
    scrolled,
    tab_widget,
)
from pgpgui.ui.kit.words import local_time

SIGNATURE, TRUST, PACKETS = range(3)
_TYPING_MS = 350


class Frame(Dialog):
    time_changed = Signal()

    def __init__(self, parent: QWidget, back: Step) -> None:
        super().__init__(parent, tr("Inspector"), width=720)
        self.signatures, self.trust = SignaturesView(), TrustView(back)
        self.packets: PacketsView | None = None
        self._title, self._status = heading(scale=1.15), hint()
        self.tabs = tab_widget(tr("Views"))
        holder = QWidget()
        self._packets_page = column(holder)
        self.tabs.addTab(scrolled(self.signatures, tr("Signatures")), tr("Signature"))
        self.tabs.addTab(self.trust, tr("Trust"))
        self.tabs.addTab(holder, tr("Packets"))
        # Translators: a date follows, for which all is judged.
        self._is_past, self._time = QCheckBox(tr("&As of")), QDateTimeEdit()
        self._prepare_time()
        top = QHBoxLayout()
        top.addWidget(self._title, 1)
        top.addWidget(self._is_past)
        top.addWidget(self._time)
        self.body.setSpacing(6)
        self.body.addLayout(top)
        self.body.addWidget(self.tabs, 1)
        self.body.addWidget(self._status)
        self._status.hide()
        self.add_step(Step(tr("Copy the report"), self._copy, "copy"), closes=False)
        self.ok.setDefault(False)  # Enter belongs to the date and the tables.
        self.ok.setAutoDefault(False)
        self.tabs.tabBar().setFocus()
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        room = self.screen().availableSize()
        self.resize(min(1180, room.width() - 40), min(760, room.height() - 70))

    def _prepare_time(self) -> None:
        self._time.setAccessibleName(tr("Date and time"))
        self._time.setCalendarPopup(True)
        self._time.setLayoutDirection(
            Qt.LayoutDirection.LeftToRight
        )  # Else Qt reverses the format.
        self._time.setDisplayFormat("yyyy-MM-dd HH:mm")
        self._time.setMinimumDate(QDate(1991, 1, 1))
        self._time.setDateTime(QDateTime.currentDateTime())
        self._time.setMaximumDateTime(QDateTime(QDate.currentDate(), QTime(23, 59)))
        self._time.setEnabled(False)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._pause.timeout.connect(self.time_changed)
        self._time.dateTimeChanged.connect(lambda: self._pause.start())
        self._is_past.toggled.connect(self._time.setEnabled)
        self._is_past.toggled.connect(self.time_changed)

    @property
    def time(self) -> int | None:
        """The end of the chosen minute; None for now."""
        chosen = self._time.dateTime().toSecsSinceEpoch()
        return chosen - chosen % 60 + 59 if self._is_past.isChecked() else None

    def go_to_time(self, time: int) -> None:
        self._time.setDateTime(QDateTime.fromSecsSinceEpoch(time))
        self._pause.stop()
        if self._is_past.isChecked():
            self.time_changed.emit()
        self._is_past.setChecked(True)

    def set_title(self, title: str) -> None:
        self._title.setText(title)

    def set_status(self, text: str) -> None:
        self._status.setText(text)
        self._status.setVisible(bool(text))

    def offer_tabs(self, *, signature: bool, trust: bool) -> None:
        self.tabs.setTabVisible(SIGNATURE, signature)
        self.tabs.setTabVisible(TRUST, trust)
        self._is_past.setVisible(signature or trust)
        self._time.setVisible(signature or trust)

    def set_packets(self, view: PacketsView) -> None:
        clear(self._packets_page)
        self._packets_page.addWidget(view)
        self.packets = view

    def _copy(self) -> None:
        when = tr("As of {time}", time=local_time(self.time or QDateTime.currentSecsSinceEpoch()))
        text = f"{self._title.text()}\n{when}\n"
        for at, view in enumerate((self.signatures, self.trust, self.packets)):
            if view and self.tabs.isTabVisible(at):
                text += f"\n== {self.tabs.tabText(at)} ==\n{view.report()}"
        QGuiApplication.clipboard().setText(bare(text))
        self.set_status(tr("The report is on the clipboard. It may tell others whom you trust."))
