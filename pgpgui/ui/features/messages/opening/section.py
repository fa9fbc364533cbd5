"""The result of decrypting or verifying one item, and what can be done next."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pgpgui.language import fill, listed, tr, tr_count
from pgpgui.openpgp.errors import LegacyRequired, NoSecretKey, PgpError
from pgpgui.openpgp.message.reader import Kind
from pgpgui.openpgp.text import readable
from pgpgui.operations.messages.batch import Destination, Result
from pgpgui.operations.messages.classifying import Item
from pgpgui.operations.messages.decrypting import opened_name
from pgpgui.operations.messages.encrypting import Addressee, Encrypt
from pgpgui.operations.messages.opening_files import Receive, Received, receive, take_inner_name
from pgpgui.store.fields import ARMOR, PGP_ENDING, SIGN_WHEN_ENCRYPTING
from pgpgui.system.documents import is_document
from pgpgui.system.files import Target, shown
from pgpgui.ui.features.messages.encrypting import encrypt_now
from pgpgui.ui.features.messages.mail.pieces import add_pieces
from pgpgui.ui.features.messages.opening.checksums import SumsView
from pgpgui.ui.features.messages.outputs import names
from pgpgui.ui.features.messages.text.content import content_view
from pgpgui.ui.kit.choosers import choose_file, choose_target, open_document, show_in_folder
from pgpgui.ui.kit.widgets import (
    Notice,
    Step,
    Tone,
    buttons,
    clear,
    column,
    heading,
    hint,
    label,
    literal,
)
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.verdict.view import VerdictView
from pgpgui.ui.views.verdict.wording import eyes_only_note

_QUOTABLE = Kind.MESSAGE, Kind.CLEARTEXT


def title_of(item: Item) -> str:
    path = item.signed or item.source
    name = shown(path) if isinstance(path, Path) else tr("Pasted text")
    if item.only:
        # Translators: the files are checked against a list of checksums.
        return tr("{files}, by the list {name}", files=names(item.only), name=name)
    if item.signed and isinstance(item.source, Path):
        return tr("{name}, with the signature {file}", name=name, file=shown(item.source))
    return (
        name
        if item.index is None
        else tr("{name}, block {number}", name=name, number=item.index + 1)
    )


def _has_ending(path: Path) -> bool:
    return path.suffix not in ("", ".out")  # The latter is ours, for want of any.


class Section(QWidget):
    def __init__(
        self, shell: Shell, result: Result[Item, Received], request: Receive, legacy: bool
    ) -> None:
        super().__init__()
        self._shell, self._request, self._legacy = shell, request, legacy
        self._layout = column(self)
        self._layout.setSpacing(8)
        self.shows_content = False
        self._fill(result)

    def _redo(self, item: Item, request: Receive) -> None:
        self._shell.run(
            tr("Opening"),
            lambda context: receive(context, [item], request),
            lambda results: self._fill(results[0]),
            legacy=self._legacy,
            owner=self,
        )

    def _fill(self, result: Result[Item, Received]) -> None:
        clear(self._layout)
        self._item, self._inner_name = result.subject, ""
        self._layout.addWidget(heading(title_of(self._item), 1.1))
        if isinstance(result.outcome, PgpError):
            source = self._item.source  # It may only quote some armor.
            quoting = [source] if isinstance(source, Path) and self._item.kind in _QUOTABLE else []
            plain = self._downloads() or quoting
            steps = [*self._remedies(result.outcome), *self._encrypt_instead(plain)]
            self._layout.addWidget(Notice(Tone.BAD, readable(result.outcome), steps))
        else:
            self._fill_received(result.outcome)
        if not self.shows_content:
            self._layout.addStretch()

    def _remedies(self, error: PgpError) -> Iterator[Step]:
        item, request = self._item, self._request

        def as_legacy() -> None:
            self._legacy = True
            self._redo(item, request)

        def pair() -> None:
            title = tr("Choose the file that was signed")
            choose_file(self, title, lambda path: self._redo(replace(item, signed=path), request))

        if isinstance(error, LegacyRequired) and not self._legacy:
            yield Step(tr("Open as legacy…"), lambda: self._shell.offer_legacy(error, as_legacy))
        elif item.kind is Kind.SIGNATURES:
            yield Step(tr("Choose the signed file…"), pair, "file")
        elif item.kind is Kind.ENCRYPTED:
            if isinstance(error, NoSecretKey):
                yield Step(tr("Import a key…"), self._shell.actions["import"].trigger, "import")
            yield Step(tr("Try again"), lambda: self._redo(item, request), "refresh")
            yield Step(tr("Decrypt to…"), self._save, "save")

    def _downloads(self) -> list[Path]:
        item = self._item
        return list(item.only) or ([item.signed] if item.signed else [])

    def _encrypt_instead(self, paths: list[Path]) -> Iterator[Step]:
        """A file may have been dropped for that, and merely lie beside a signature."""
        if paths:
            encrypt = partial(self._shell.handlers.encrypt_paths, paths, ())
            yield Step(tr("Encrypt it instead…"), encrypt, "encrypt")

    def _choose_download(self) -> None:
        def check(path: Path) -> None:
            self._redo(replace(self._item, only=(path,)), self._request)

        choose_file(self, tr("Choose the download to check"), check)

    def _fill_received(self, received: Received) -> None:
        opened, layout = received.opened, self._layout
        self._inner_name = received.inner_name
        if opened.path:
            done = (
                tr("Decrypted to {file}.") if opened.report.encryption else tr("Saved as {file}.")
            )
            layout.addWidget(label(fill(done, file=shown(opened.path))))
        if self._inner_name and (not opened.path or opened.path.name != self._inner_name):
            text = tr(
                "Inside, it is called “{file}”. That name is not signed.", file=self._inner_name
            )
            layout.addWidget(hint(text))
        if (count := len(self._item.sources)) > 1:
            text = tr_count(
                "It was joined from {count} file. Splitting is for transport, and proves nothing.",
                "It was joined from {count} files. Splitting is for transport, and proves nothing.",
                count,
            )
            layout.addWidget(hint(text))
        if received.pieces:
            self.shows_content = True
            if opened.path:  # A mail has room for much that none of its parts shows.
                text = tr("A verdict is only for what its frame shows, not for the saved file.")
                layout.addWidget(hint(text))
            add_pieces(layout, self._shell, received.pieces, self._remedies, legacy=self._legacy)
        else:
            self._add_verdict_and_content(received)
        if steps := list(self._next_steps(received)):
            layout.addLayout(buttons(steps))

    def _add_verdict_and_content(self, received: Received) -> None:
        opened, layout = received.opened, self._layout
        verdicts = VerdictView(self._shell, opened.report, legacy=self._legacy)
        if received.listed:
            choose = Step(tr("Choose the download…"), self._choose_download, "file")
            layout.addWidget(SumsView(received.listed, verdicts, choose))
        layout.addWidget(verdicts)
        for note in received.notes:
            layout.addWidget(Notice(Tone.WARNING, readable(note)))
        if opened.report.literal.for_eyes_only and not opened.path:
            layout.addWidget(Notice(Tone.INFO, eyes_only_note()))
        content = content_view(self._shell, opened)
        self.shows_content = content is not None
        if content:
            content.setMinimumHeight(180)
            if opened.report.verdicts:
                layout.addWidget(hint(tr("The verdict is for the text below, and nothing else.")))
            layout.addWidget(content, 1)
        elif not opened.path and self._item.kind is not Kind.SIGNATURES:
            layout.addWidget(hint(tr("The content is not text, or too long to show.")))

    def _next_steps(self, received: Received) -> Iterator[Step]:
        path, keys = received.opened.path, received.keys
        if (
            path
            and path.is_file()
            and not _has_ending(path)
            and _has_ending(Path(self._inner_name))
        ):
            text = tr("Rename to “{file}”", file=literal(self._inner_name))
            yield Step(text, partial(self._rename, received), "save")
        yield from self._encrypt_instead(self._downloads())
        if path and is_document(path):
            yield open_document(path)
        if path:
            yield show_in_folder(path)
        elif self._item.kind is not Kind.SIGNATURES:
            yield Step(tr("Save the content…"), self._save, "save")
        if keys:
            text = tr("Import the keys in it")
            yield Step(text, lambda: self._shell.handlers.import_sources([keys]), "import")
        if path and received.readers:
            known = self._shell.listing.entries
            readers = listed(known[each].label for each in received.readers if each in known)
            self._layout.addWidget(hint(tr("It was encrypted for {names}.", names=readers)))
            yield Step(tr("Encrypt back to them"), self._encrypt_back(received, path), "reply")

    def _rename(self, received: Received) -> None:
        self._shell.run(
            tr("Renaming"),
            lambda _: take_inner_name(received),
            lambda renamed: self._fill(Result(self._item, renamed)),
            owner=self,
        )

    def _encrypt_back(self, received: Received, path: Path) -> Callable[[], None]:
        def run() -> None:
            listing = self._shell.listing
            signers = listing.signers if listing.setting(SIGN_WHEN_ENCRYPTING) else []
            request = Encrypt(
                tuple(map(Addressee, received.readers)),
                signer=signers[0].fingerprint if signers else None,
                armor=listing.setting(ARMOR),
                pgp_ending=listing.setting(PGP_ENDING),
            )
            encrypt_now(self._shell, request, [path])

        return run

    def _save(self) -> None:
        item = self._item

        def save(target: Target) -> None:
            self._redo(item, Receive(Destination(target=target), insist=True))

        suggested = (
            opened_name(item.source) if isinstance(item.source, Path) else Path("message.txt")
        )
        if self._inner_name and not (isinstance(item.source, Path) and _has_ending(suggested)):
            suggested = suggested.with_name(self._inner_name)
        choose_target(self, tr("Save the content"), suggested, save)
