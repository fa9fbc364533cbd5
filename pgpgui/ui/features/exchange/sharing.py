"""Sharing a key: its fingerprint card, and every way to hand the key over."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPixmap
from PySide6.QtWidgets import QFrame, QHBoxLayout, QWidget

from pgpgui.language import tr, tr_as
from pgpgui.openpgp.cert.states import Status
from pgpgui.operations import outputs
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.listing import Entry
from pgpgui.system import files
from pgpgui.ui.features.exchange import fingerprint_card, publishing
from pgpgui.ui.features.exchange.dragging import DragSource
from pgpgui.ui.kit import widgets
from pgpgui.ui.kit.choosers import choose_target, show_in_folder
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Notice, Step, Tone, buttons, column, heading, hint, label
from pgpgui.ui.shell.actions import Action, one_key
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name, fingerprint_lines

_CODE_SIZE = 210


def install(shell: Shell) -> None:
    def start() -> None:
        _ShareDialog(shell, shell.selection[0]).ask()

    shell.actions.add(Action("share-key", tr("Share, or show the &card…"), start, one_key, "share"))


class _ShareDialog(Dialog):
    def __init__(self, shell: Shell, entry: Entry) -> None:
        super().__init__(shell.window, tr("Share the public key"), width=620)
        self._shell, self._entry, self._status = shell, entry, column()
        self.body.addLayout(self._face())
        if entry.status != Status.VALID:
            warning = {
                Status.EXPIRED: tr("This key is expired."),
                Status.REVOKED: tr("This key is revoked."),
                Status.INVALID: tr("This key is invalid."),
            }[entry.status]
            self.body.addWidget(Notice(Tone.WARNING, warning))
        self.body.addWidget(heading(tr("Send the key itself")))
        self.body.addWidget(label(tr("It holds no secret, so any channel will do.")))
        steps = [
            Step(tr("&Copy"), self._copy, "copy"),
            Step(tr("&Save…"), lambda: shell.handlers.export_public([entry.fingerprint]), "save"),
        ]
        if publishing.may_publish(entry):
            steps.append(Step(tr("P&ublish…"), self._publish, "network"))
        row = buttons(steps)
        row.addWidget(self._handle())
        self.body.addLayout(row)
        self.body.addLayout(self._status)

    def _face(self) -> QHBoxLayout:
        name, code, ratio = self._entry.fingerprint, label(wrap=False), self.devicePixelRatio()
        pixmap = QPixmap.fromImage(fingerprint_card.qr_code(name, int(_CODE_SIZE * ratio)))
        pixmap.setDevicePixelRatio(ratio)
        code.setPixmap(pixmap)
        code.setAccessibleName(tr("QR code of the fingerprint"))
        digits, font = label(fingerprint_lines(name), selectable=True), widgets.fixed_font()
        font.setPointSizeF(self.font().pointSizeF() * 1.5)
        digits.setFont(font)
        advice = tr("Show this in person, so that others can check that they have the right key.")
        steps = Step(tr("&Print…"), self._print, "print"), Step(tr("PD&F…"), self._save_pdf, "file")
        face, side = QHBoxLayout(), column()
        for each in (heading(self._entry.label, 1.15), digits, hint(advice)):
            side.addWidget(each)
        side.addLayout(buttons(steps))
        side.addStretch()
        face.setSpacing(16)
        face.addWidget(code, 0, Qt.AlignmentFlag.AlignTop)
        face.addLayout(side, 1)
        return face

    def _handle(self) -> QWidget:
        handle = QFrame()
        handle.setFrameShape(QFrame.Shape.StyledPanel)
        handle.setAccessibleName(tr("Drag the key"))
        handle.setCursor(Qt.CursorShape.OpenHandCursor)
        row = QHBoxLayout(handle)
        row.setContentsMargins(8, 3, 8, 3)
        row.addWidget(widgets.picture("key"))
        row.addWidget(label(tr("Drag this to an e-mail or a folder"), wrap=False))
        keys = [self._entry.fingerprint]
        DragSource(self._shell, handle, lambda _: list(keys))
        return handle

    def _say(self, text: str, *steps: Step) -> None:
        widgets.clear(self._status)
        self._status.addWidget(Notice(Tone.GOOD, text, steps))

    def _copy(self) -> None:
        def done(armored: bytes) -> None:
            QGuiApplication.clipboard().setText(armored.decode())
            self._say(tr("The public key is on the clipboard."))

        keys = [self._entry.fingerprint]
        self._shell.run(tr("Copying keys"), lambda c: export_keys(c, keys), done, owner=self)

    def _publish(self) -> None:
        self.reject()
        publishing.offer(self._shell, self._entry)

    def _save_pdf(self) -> None:
        def save(target: files.Target) -> None:
            pdf = fingerprint_card.as_pdf(self._entry.label, self._entry.fingerprint)
            self._shell.run(
                tr("Saving the fingerprint card"),
                lambda context: outputs.save(context, target, [pdf], private=False),
                lambda to: self._say(tr("Saved {file}.", file=files.shown(to)), show_in_folder(to)),
                owner=self,
            )

        suggested = file_name(self._shell, [self._entry.fingerprint], ".pdf")
        choose_target(self, tr_as("a fingerprint card, on paper", "Save the card"), suggested, save)

    def _print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        def draw(is_accepted: int) -> None:
            entry = self._entry
            if is_accepted and not fingerprint_card.draw_cards(
                printer, entry.label, entry.fingerprint
            ):
                self.show_problem(tr("The printer did not take the page."))

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        dialog = QPrintDialog(printer, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.finished.connect(draw)
        dialog.setModal(True)
        dialog.show()
