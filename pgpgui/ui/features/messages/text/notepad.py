"""A window in which text is written, encrypted, signed, decrypted and verified in place."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QCloseEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pgpgui.formats.charsets import Text
from pgpgui.language import listed, tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.message.reader import Kind, Report
from pgpgui.openpgp.text import readable
from pgpgui.operations import outputs
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.messages.batch import Result
from pgpgui.operations.messages.classifying import Item, classify
from pgpgui.operations.messages.decrypting import TEXT_LIMIT
from pgpgui.operations.messages.encrypting import Addressee
from pgpgui.operations.messages.opening_files import Receive, Received, receive
from pgpgui.operations.messages.replying import quoted, signers_of
from pgpgui.operations.messages.signing import Written
from pgpgui.system import files
from pgpgui.system.files import Target
from pgpgui.ui.features.messages.text import encrypt_or_sign
from pgpgui.ui.features.messages.text.area import TextArea, encoding_row
from pgpgui.ui.features.messages.text.secret_clipboard import Clipboard
from pgpgui.ui.kit.altgr import put_typing_first
from pgpgui.ui.kit.choosers import choose_target
from pgpgui.ui.kit.dialog import Dialog, confirm
from pgpgui.ui.kit.widgets import (
    Notice,
    Step,
    Tone,
    button,
    clear,
    column,
    hint,
    scrolled,
    shortened,
)
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import first_few
from pgpgui.ui.views.verdict.view import VerdictView
from pgpgui.ui.views.verdict.wording import eyes_only_note

_MESSAGES = (Kind.ENCRYPTED, Kind.MESSAGE, Kind.CLEARTEXT, Kind.UNKNOWN)


def _one_text(received: Received) -> Text | None:
    content = received.opened.content
    if not content or received.pieces or len(content) > TEXT_LIMIT:
        return None
    text = Text.of(content, received.opened.report.charset)
    return text if text.is_readable else None


class Notepad(Dialog):
    """All that stands above the text is about exactly that text, and goes with the first edit."""

    def __init__(self, shell: Shell, recipients: Sequence[Addressee] = ()) -> None:
        super().__init__(shell.window, tr("Notepad"))
        self._shell, self._recipients = shell, recipients
        self._is_recoding = False
        self.area = TextArea(shell, tr("Text"))
        self.area.setPlaceholderText(tr("Write a message, or paste one to decrypt or verify."))
        self._add_tools()
        about = QWidget()
        self._about, self._about_area = column(about), scrolled(about, tr("About the text"))
        self._below, self._status = column(), hint()
        self.body.addWidget(self._about_area)
        self.body.addWidget(self.area, 1)
        self.body.addLayout(self._below)
        self.body.addWidget(self._status)
        self.ok.setDefault(False)
        self.ok.setAutoDefault(False)
        self.area.textChanged.connect(self._edited)
        self._edited()
        self.area.setFocus()
        self.resize(780, min(620, self.screen().availableSize().height() - 80))

    def _add_tools(self) -> None:
        row, self._tools = QHBoxLayout(), []
        decrypt_keys = self._shell.actions["clipboard-decrypt"].shortcut().toString()
        for step, keys in (
            (Step(tr("Encrypt…"), self._encrypt, "encrypt"), "Ctrl+Alt+E"),
            (Step(tr("Clearsign"), self._clearsign, "sign"), "Ctrl+Alt+S"),
            (Step(tr("Decrypt/Verify"), self._open, "decrypt"), decrypt_keys),
            (Step(tr("Copy all"), self._copy, "copy"), "Ctrl+Alt+C"),
            (Step(tr("Save…"), self._save, "save"), "Ctrl+S"),
        ):
            tool = button(step)
            tool.setShortcut(QKeySequence(keys))
            tool.setToolTip(tool.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
            row.addWidget(tool)
            self._tools.append(tool)
        put_typing_first(self)
        row.insertStretch(3)
        self.body.addLayout(row)

    def _edited(self) -> None:
        for tool in self._tools:
            tool.setEnabled(not self.area.document().isEmpty())
        self._say("")
        if not self._is_recoding:
            clear(self._about)
            clear(self._below)
            self._about_area.hide()

    def _say(self, text: str) -> None:
        self._status.setText(text)
        self._status.setVisible(bool(text))

    def remark(self, widget: QWidget) -> None:
        self._about.addWidget(widget)
        widget.show()
        self._about_area.show()
        self._fit_remarks()

    def _fit_remarks(self) -> None:
        needed = self._about.totalHeightForWidth(self.width() - 36)
        self._about_area.setFixedHeight(min(needed + 2, self.height() // 2))

    def _unless_edited(self, show: Callable[..., None]) -> Callable[..., None]:
        """A result may not replace what was typed while it was being worked out."""
        changes = self.area.changes

        def guarded(*result: object) -> None:
            if changes == self.area.changes:
                show(*result)
            else:
                self._say(tr("The text was changed meanwhile, so nothing was done."))

        return guarded

    # Encrypting and signing

    def _encrypt(self) -> None:
        done = self._unless_edited(partial(self._show_written, is_encrypted=True))
        text = self.area.value.string
        encrypt_or_sign.encrypt(
            self._shell, self, tr("Encrypt the text"), text, done, self._recipients
        )

    def _clearsign(self) -> None:
        done = self._unless_edited(partial(self._show_written, is_encrypted=False))
        encrypt_or_sign.clearsign(self._shell, self, self.area.value.string, done)

    def _show_written(self, written: Written, sentence: str, *, is_encrypted: bool) -> None:
        self.area.put(Text(written.text.encode()), is_encrypted=is_encrypted)
        self.area.document().setModified(True)  # It exists nowhere else yet.
        advice = tr("Copy all of it into your message.")
        self.remark(Notice(Tone.INFO, f"{sentence} {advice}"))
        for note in written.notes:
            self.remark(Notice(Tone.WARNING, readable(note)))

    # Decrypting and verifying

    def _open(self) -> None:
        data, claims = self.area.value.content, list(self._shell.hooks.claims)

        def work(context: Context) -> tuple[Result[Item, Received], bool] | None:
            """None for keys, a mail, a file or several blocks: not one text for one verdict."""
            if any(claim.fits(context, data) for claim in claims):
                return None
            items = classify(context, [data])
            if len(items) != 1 or items[0].kind not in _MESSAGES:
                return None
            (result,) = receive(context, items, Receive())
            if isinstance(result.outcome, PgpError):
                raise result.outcome
            return result, context.policy.legacy

        def show(found: tuple[Result[Item, Received], bool] | None) -> None:
            if not found:
                self._shell.handlers.take([data], Purpose.OPEN)
                return
            result, legacy = found
            if isinstance(result.outcome, Received) and (text := _one_text(result.outcome)):
                self._show_opened(text, result.outcome, legacy)
            else:
                self._shell.handlers.show_opened(result, legacy)

        self._shell.run(tr("Opening"), work, self._unless_edited(show), owner=self)

    def _show_opened(self, text: Text, received: Received, legacy: bool) -> None:
        report = received.opened.report
        self.area.has_held_secret |= bool(report.encryption)
        self.area.put(text)
        verdicts = VerdictView(self._shell, report, legacy=legacy)
        verdicts.judged.connect(self._fit_remarks)
        self.remark(verdicts)
        if report.literal.for_eyes_only:
            self.remark(Notice(Tone.INFO, eyes_only_note()))
        if encodings := encoding_row(text, self._recode):
            self._below.addWidget(encodings)
            encodings.show()
        steps = QWidget()
        row = QHBoxLayout(steps)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(button(reply_step(self._shell, report, self.area)))
        if received.keys:
            keys = Step(tr("Import the keys in it"), self._import, "import")
            row.addWidget(button(keys))
        sentence = tr("The verdict is for the text above, and goes as soon as you edit it.")
        row.addWidget(hint(sentence if report.verdicts else ""), 1)
        self._below.addWidget(steps)
        steps.show()

    def _import(self) -> None:
        self._shell.handlers.import_sources([self.area.value.content])

    def _recode(self, text: Text) -> None:
        self._is_recoding = True  # The octets stay the same, and so does their verdict.
        self.area.put(text)
        self._is_recoding = False

    # Taking the text out

    def _copy(self) -> None:
        self._say(self.area.copy_all())

    def _save(self) -> None:
        content, private = self.area.value.content, self.area.is_secret

        def saved(path: Path) -> None:
            self._say(tr("Saved as {file}.", file=files.shown(path)))
            if self.area.value.content == content:
                self.area.document().setModified(False)

        def save(target: Target) -> None:
            self._shell.run(
                tr("Saving"),
                lambda context: outputs.save(context, target, [content], private=private),
                saved,
                owner=self,
            )

        name = "message.asc" if content.startswith(b"-----BEGIN PGP") else "message.txt"
        choose_target(self, tr("Save the text"), Path(name), save)

    # Closing

    def _holds_draft(self) -> bool:
        document = self.area.document()
        return self.isVisible() and document.isModified() and not document.isEmpty()

    def _ask_to_discard(self, then: Callable[[], object]) -> None:
        def discard() -> None:
            self.area.document().setModified(False)
            then()

        text = tr("The text in the notepad has not been copied or saved.")
        confirm(self, tr("Discard the text?"), text, Step(tr("Discard"), discard))

    def reject(self) -> None:
        if self._holds_draft():
            self._ask_to_discard(self.reject)
        else:
            super().reject()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not event.spontaneous():  # The program is ending, and cannot wait for an answer.
            self.area.document().setModified(False)
        super().closeEvent(event)


def keeps_draft(shell: Shell) -> bool:
    """Asks about the first draft that quitting would lose, and quits again if it is discarded."""
    notepad = next(filter(Notepad._holds_draft, shell.window.findChildren(Notepad)), None)
    if notepad:
        notepad._ask_to_discard(shell.actions["quit"].trigger)
    return notepad is not None


def open_notepad(shell: Shell, text: str | None = None) -> None:
    """Text gets a new notepad, so that it never replaces a draft."""
    shown = [each for each in shell.window.findChildren(Notepad) if each.isVisible()]
    notepad = shown[-1] if shown and text is None else Notepad(shell)
    if text is not None:
        notepad.area.put(Text(text.encode(errors="replace")))
        notepad.area.has_held_secret = Clipboard.of(shell).has_given(text)
    notepad.show()
    notepad.raise_()
    notepad.activateWindow()


def write_to(shell: Shell, entries: Sequence[Entry]) -> None:
    notepad = Notepad(shell, [Addressee(entry.fingerprint) for entry in entries])
    names = first_few([shortened(entry.label, 80) for entry in entries], 3)
    notepad.setWindowTitle(tr("Message for {names}", names=names))
    notepad.area.setPlaceholderText(
        tr("Write your message, then encrypt it for {names}.", names=names)
    )
    notepad.show()


def reply_step(shell: Shell, report: Report, area: TextArea) -> Step:
    """Quotes what `area` shows in a new notepad, addressed to those who really signed it."""

    def show(signers: Sequence[Addressee]) -> None:
        notepad = Notepad(shell, signers)
        notepad.area.has_held_secret = area.has_held_secret
        notepad.area.put(Text(("\n\n" + quoted(area.value.string)).encode(errors="replace")))
        entries = shell.listing.entries
        held = (entries[each.fingerprint] for each in signers if each.fingerprint in entries)
        if names := listed(entry.label for entry in held):
            notepad.setWindowTitle(tr("Reply to {names}", names=names))
            sentence = tr("Write your reply, then encrypt it for {names}.", names=names)
        else:
            sentence = tr(
                "No good signature says who wrote this, so choose the recipient yourself."
            )
        notepad.show()
        notepad.remark(Notice(Tone.INFO, sentence))

    def run() -> None:
        shell.run("", lambda context: signers_of(context, report), show, owner=area)

    return Step(tr("Reply"), run, "reply")
