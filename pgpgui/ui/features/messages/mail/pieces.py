"""The pieces of a mail. Each has a frame, and a verdict reaches no further."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout

from pgpgui.formats.charsets import Text
from pgpgui.language import fill, tr, tr_count
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.message.reader import Kind
from pgpgui.openpgp.text import readable, visible
from pgpgui.operations import outputs
from pgpgui.operations.messages.mail_parts import Attachment, Piece
from pgpgui.system import files
from pgpgui.system.files import Target
from pgpgui.ui.features.messages.text.content import text_view
from pgpgui.ui.kit import widgets
from pgpgui.ui.kit.choosers import choose_target
from pgpgui.ui.kit.widgets import Notice, Step, Tone, clear, column, hint, label, shortened
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.verdict.view import VerdictView

_LINES = range(3, 19)  # The height of a text; a longer one scrolls.


def add_pieces(
    layout: QVBoxLayout,
    shell: Shell,
    pieces: Sequence[Piece],
    remedies: Callable[[PgpError], Iterable[Step]],
    sender: str = "",
    *,
    legacy: bool,
) -> None:
    if len(pieces) > 1:
        text = tr_count(
            "This mail has {count} separate part. A verdict is only for the frame that it is in.",
            "This mail has {count} separate parts. A verdict is only for the frame that it is in.",
            len(pieces),
        )
        layout.addWidget(Notice(Tone.WARNING, text))
    for piece in pieces:
        if piece.problem:
            layout.addWidget(Notice(Tone.BAD, readable(piece.problem), remedies(piece.problem)))
        else:
            view = PieceView(shell, piece, sender, legacy)
            layout.addWidget(view, stretch=1 if piece.texts else 0)


class PieceView(QFrame):
    def __init__(self, shell: Shell, piece: Piece, sender: str, legacy: bool) -> None:
        super().__init__()
        self._shell, self._report, self._sender = shell, piece.report, sender
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self._layout, self._mismatch, self._status = QVBoxLayout(self), column(), hint()
        if piece.report:
            self._verdicts = VerdictView(shell, piece.report, legacy=legacy)
            self._verdicts.judged.connect(self._compare_sender)
            self._layout.addWidget(self._verdicts)
            self._layout.addLayout(self._mismatch)
            self._compare_sender()
            if piece.report.verdicts:  # Else the verdict's own card says so.
                is_secret = bool(piece.report.encryption)
                text = tr("It was encrypted.") if is_secret else tr("It was not encrypted.")
                self._layout.addWidget(hint(text))
        else:
            text = tr("Not signed and not encrypted: anyone could have written this part.")
            self._layout.addWidget(Notice(Tone.WARNING, text))
        if piece.subject:
            self._layout.addWidget(
                label(tr("Subject: {subject}", subject=visible(piece.subject[:200])))
            )
        if piece.html and not piece.texts:
            self._layout.addWidget(hint(tr("It is written in HTML, which is shown as its source.")))
        for each in piece.texts or filter(None, [piece.html]):
            self._add_text(each)
        for attachment in piece.attachments:
            self._layout.addLayout(self._attachment_row(attachment))
        self._layout.addWidget(self._status)
        self._status.hide()

    def _compare_sender(self) -> None:
        clear(self._mismatch)
        entries = self._shell.listing.entries
        good = (each.signer for each in self._verdicts.report.verdicts if each.is_good)
        signers = [entries[e.fingerprint] for e in good if e and e.fingerprint in entries]
        names = [each.text.casefold() for entry in signers for each in entry.summary.user_ids]
        address = self._sender.casefold()
        is_named = any(name == address or name.endswith(f"<{address}>") for name in names)
        if signers and address and not is_named:
            text = tr(
                "The mail claims to be from {address}, an address that the signer's key does not "
                "have.",
                address=visible(shortened(self._sender, 100)),
            )
            self._mismatch.addWidget(Notice(Tone.WARNING, text))

    def _add_text(self, text: Text) -> None:
        lines = min(max(text.string.count("\n") + 1, _LINES[0]), _LINES[-1])
        self._layout.addWidget(text_view(self._shell, text, self._report, lines), 1)

    def _attachment_row(self, attachment: Attachment) -> QHBoxLayout:
        name, content = visible(attachment.name), attachment.content
        steps: list[tuple[str, Callable[[], object], str]] = []
        if Kind.KEYS in attachment.kinds:
            steps.append(
                (tr("Import"), lambda: self._shell.handlers.import_sources([content]), "import")
            )
        elif attachment.kinds - {Kind.SIGNATURES}:
            steps.append(
                (tr("Open"), lambda: self._shell.handlers.take([content], Purpose.ANY), "decrypt")
            )
        steps.append((tr("Save…"), lambda: self._save(attachment), "save"))
        row = QHBoxLayout()
        row.addWidget(widgets.picture("file"))
        size = QLocale().formattedDataSize(len(content))
        row.addWidget(label(fill("{name} ({size})", name=name, size=size)), 1)
        for step in steps:
            made = widgets.button(Step(*step))
            made.setAccessibleDescription(name)
            row.addWidget(made)
        return row

    def _save(self, attachment: Attachment) -> None:
        private = bool(self._report and self._report.encryption)

        def saved(path: Path) -> None:
            self._status.setText(tr("Saved as {file}.", file=files.shown(path)))
            self._status.show()

        def save(target: Target) -> None:
            self._shell.run(
                tr("Saving"),
                lambda c: outputs.save(c, target, [attachment.content], private=private),
                saved,
                owner=self,
            )

        choose_target(self, tr("Save the attachment"), Path(visible(attachment.name)), save)
