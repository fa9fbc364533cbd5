"""Light and dark. The program brings its own palettes, since bare X11 desktops give Qt none."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

SYSTEM, LIGHT, DARK = "system", "light", "dark"

_Role = QPalette.ColorRole
_COLOURS = (
    ((_Role.Window,), "#f4f5f7", "#26282d"),
    ((_Role.Button,), "#f4f5f7", "#292b31"),
    ((_Role.Base, _Role.ToolTipBase), "#ffffff", "#1c1d21"),
    ((_Role.AlternateBase,), "#f7f8fa", "#222428"),
    ((_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText), "#1b1e23", "#e8eaed"),
    ((_Role.PlaceholderText,), "#606772", "#a0a6b0"),
    ((_Role.Highlight,), "#2b74c4", "#2f6db3"),
    ((_Role.HighlightedText,), "#ffffff", "#ffffff"),
    ((_Role.Accent, _Role.Link, _Role.LinkVisited), "#1f66b5", "#6aabf0"),
)


def _palette(*, dark: bool) -> QPalette:
    palette = QPalette(QColor("#35383f" if dark else "#f4f5f7"))
    for roles, light_colour, dark_colour in _COLOURS:
        for role in roles:
            palette.setColor(role, QColor(dark_colour if dark else light_colour))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(
            QPalette.ColorGroup.Disabled, role, QColor("#7c828c" if dark else "#969ca6")
        )
    return palette


def apply_theme(name: str) -> None:
    hints = QGuiApplication.styleHints()
    schemes = {LIGHT: Qt.ColorScheme.Light, DARK: Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))
    scheme = schemes.get(name, hints.colorScheme())
    dark = scheme == Qt.ColorScheme.Dark
    QApplication.setPalette(_palette(dark=dark))
    rows, boxes = _palette(dark=dark), _palette(dark=dark)
    # A selected row is only tinted, so that its icons keep their colours.
    rows.setColor(_Role.Highlight, QColor("#27415f" if dark else "#c2dbf7"))
    rows.setColor(_Role.HighlightedText, rows.text().color())
    if dark:  # The style draws a box's edge darker than the window, which would hide it.
        boxes.setColor(_Role.Window, QColor("#c8ccd4"))
    for name, palette in (
        ("QAbstractItemView", rows),
        ("QMenu", rows),
        ("QCheckBox", boxes),
        ("QRadioButton", boxes),
    ):
        QApplication.setPalette(palette, name)  # type: ignore[arg-type]  # It takes a string.
    for widget in QApplication.allWidgets():
        if sheet := widget.styleSheet():  # Such a widget keeps the palette that it first had.
            widget.setStyleSheet(sheet)
