"""Changing the theme while the window is open."""

from PySide6.QtWidgets import QLabel

from pgpgui.ui.kit.theme import apply_theme


def test_a_banner_follows_the_theme(ui):
    apply_theme("light")
    ui.shell.notify("Done.")
    ui.settle()
    apply_theme("dark")
    ui.settle()
    (text,) = (each for each in ui.window.findChildren(QLabel) if each.text() == "Done.")
    assert text.palette().color(text.foregroundRole()).lightness() > 128
