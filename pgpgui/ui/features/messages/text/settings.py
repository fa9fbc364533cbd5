"""The settings page for the clipboard."""

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from pgpgui.language import tr
from pgpgui.store.fields import CLEAR_SECONDS, SHOW_TRAY_ICON
from pgpgui.ui.kit.dialog import add_row
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.widgets import hint
from pgpgui.ui.shell.hooks import SettingsPage
from pgpgui.ui.shell.shell import Shell


def settings_page(shell: Shell) -> SettingsPage:
    page = QWidget()
    form = FormLayout(page)
    # Translators: after any number, so abbreviate it if it would have to agree.
    seconds = QSpinBox(minimum=1, maximum=3600, suffix=tr(" seconds"))
    seconds.setValue(shell.listing.setting(CLEAR_SECONDS))
    add_row(form, tr("&Clear decrypted text after:"), seconds)
    caveat = tr(
        "Decrypted text that you copy is also cleared when pgpgui ends. It is marked as secret, "
        "but a clipboard manager may ignore the mark and keep its own copy."
    )
    form.addRow(hint(caveat))
    tray = QCheckBox(tr("Show the clipboard's actions in the system &tray"))
    tray.setChecked(shell.listing.setting(SHOW_TRAY_ICON))
    form.addRow(tray)

    def save() -> None:
        shell.change_setting(CLEAR_SECONDS, seconds.value())
        shell.change_setting(SHOW_TRAY_ICON, tray.isChecked())

    return SettingsPage(tr("Clipboard"), page, save)
