"""The offline switch, and the settings page for servers."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from pgpgui.exchange.servers import base_url
from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.text import readable
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import HKP_SERVERS, OFFLINE, USE_WKD, VKS_SERVERS
from pgpgui.ui.kit.dialog import add_row, confirm
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.widgets import Step, Tone, buttons, hint, left_to_right
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.hooks import SettingsPage
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def toggle() -> None:
        shell.change_setting(OFFLINE, switch.isChecked())
        on, off = tr("Working offline: no server will be contacted."), tr("No longer offline.")
        shell.notify(on if switch.isChecked() else off, tone=Tone.INFO)

    def page() -> SettingsPage:
        made = _Page(shell)
        return SettingsPage(tr("Network"), made, made.save, made.problem)

    switch = shell.actions.add(Action("offline", tr("Work o&ffline"), toggle))
    switch.setCheckable(True)
    shell.listing_changed.connect(lambda: switch.setChecked(shell.listing.setting(OFFLINE)))
    shell.hooks.settings.append(page)


def when_online(shell: Shell, then: Callable[[], object]) -> None:
    """Spares the user a dialog that could only fail. The operations enforce the switch."""

    def go_online() -> None:
        shell.run("", lambda c: change_setting(c, OFFLINE, False), lambda _: then(), writes=True)

    if shell.listing.setting(OFFLINE):
        text = tr("This needs the network, and pgpgui is set to work offline.")
        confirm(shell.window, tr("Working offline"), text, Step(tr("Go online"), go_online))
    else:
        then()


class _Page(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._offline = QCheckBox(tr("Work &offline: never contact a server"))
        self._wkd = QCheckBox(tr("Ask an address’s own &domain (Web Key Directory)"))
        self._offline.setChecked(shell.listing.setting(OFFLINE))
        self._wkd.setChecked(shell.listing.setting(USE_WKD))
        form = FormLayout(self)
        form.addRow(self._offline)
        form.addRow(self._wkd)
        self._lists = [(field, QPlainTextEdit()) for field in (VKS_SERVERS, HKP_SERVERS)]
        names = tr("&Verifying servers:"), tr("&HKP servers:")
        for name, (field, edit) in zip(names, self._lists, strict=True):
            addresses = shell.listing.setting(field)
            edit.setPlainText("\n".join(addresses))
            edit.setTabChangesFocus(True)
            left_to_right(edit)
            edit.setFixedHeight(3 * edit.fontMetrics().lineSpacing() + 10)
            add_row(form, name, edit)
        advice = tr(
            "One address a line. Verifying servers have the interface of keys.openpgp.org. "
            "hkp:// and http:// are not encrypted. Servers are contacted only when you ask, "
            "through the system’s proxy."
        )
        form.addRow(hint(advice))
        form.addRow(buttons([Step(tr("Restore the default servers"), self._restore)]))

    def _restore(self) -> None:
        for field, edit in self._lists:
            edit.setPlainText("\n".join(field.default))

    def problem(self) -> str | None:
        try:
            for _, edit in self._lists:
                for address in edit.toPlainText().split():
                    base_url(address)
        except BadData as error:
            return readable(error)
        return None

    def save(self) -> None:
        self._shell.change_setting(OFFLINE, self._offline.isChecked())
        self._shell.change_setting(USE_WKD, self._wkd.isChecked())
        for field, edit in self._lists:
            self._shell.change_setting(field, edit.toPlainText().split())
