"""What a feature is given: the keys, the selection, and a way to run operations."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QMainWindow, QWidget
from shiboken6 import isValid

from pgpgui.language import tr
from pgpgui.openpgp.errors import LegacyRequired, PgpError
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.text import readable
from pgpgui.operations.card_holder import release_from_gnupg
from pgpgui.operations.context import Answer, Cancelled, Context, Declined, Question
from pgpgui.operations.keys.listing import Ahead, Entry, Listing, list_again
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import Field
from pgpgui.ui.kit import drops
from pgpgui.ui.kit.dialog import confirm, tell
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.shell import unexpected
from pgpgui.ui.shell.actions import Actions
from pgpgui.ui.shell.banners import Banners
from pgpgui.ui.shell.card_prompt import CardPrompts
from pgpgui.ui.shell.handlers import Handlers, Purpose
from pgpgui.ui.shell.hooks import Hooks
from pgpgui.ui.shell.passphrase import PassphraseDialog
from pgpgui.ui.shell.tasks import Task, TaskRunner

T = TypeVar("T")

_FREEING_MS = 200


class Shell(QObject):
    listing_changed = Signal()
    listing_failed = Signal(object)  # With the error: the keyring cannot be read.
    selection_changed = Signal()
    selection_wanted = Signal(list)
    closing = Signal()

    def __init__(self, window: QMainWindow, context: Context, ahead: Ahead | None) -> None:
        super().__init__(window)
        self.window, self.context = window, context
        self.runner, self.actions = TaskRunner(self), Actions(window)
        self.banners, self.hooks, self.handlers = Banners(), Hooks(), Handlers()
        with suppress(OSError):  # The first listing says what is wrong with the folder.
            context.keyring.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        # What belongs to this screen, such as sizes. All other settings are in the keyring.
        path = str(context.keyring.home / "window.ini")
        self.state = QSettings(path, QSettings.Format.IniFormat, self)
        self.listing, self.is_listed = Listing({}, {}), False
        self._latest, self._ahead = self.listing, ahead
        self.selection: Sequence[Entry] = ()
        self.runner.asked.connect(self._ask)
        self.runner.warned.connect(self._warn)
        self._card_prompts = CardPrompts(window, self.release_card)
        self.runner.waited.connect(self._card_prompts.show)

    # Running operations

    def run(
        self,
        title: str,
        work: Callable[[Context], T],
        done: Callable[[T], object] | None = None,
        *,
        writes: bool = False,
        legacy: bool = False,
        owner: QWidget | None = None,
        failed: Callable[[PgpError], object] | None = None,
        finished: Callable[[], object] | None = None,
    ) -> Task:
        """Runs `work` on a worker, which must touch no widget, then `done` with its result.

        `title` is like "Importing keys"; without one there is no progress row. Work that `writes`
        to the keyring runs in series, and `listing` is fresh when `done` is called. An error is
        shown, with an offer of legacy where that would help, unless `failed` takes it. `finished`
        is called first in any case. Nothing is called once `owner` has been deleted.
        """

        def perform(context: Context) -> tuple[T, Listing | PgpError | None]:
            return work(context), self._list() if writes else None

        def again() -> None:
            self.run(title, work, done, writes=writes, legacy=True, owner=owner, finished=finished)

        def deliver(result: Any, error: Exception | None) -> None:
            if writes and error is None:
                self._take(result[1])
            if owner is not None and not isValid(owner):
                return
            if finished:
                finished()
            if error is None:
                if done:
                    done(result[0])
            elif isinstance(error, Cancelled | Declined):
                pass
            elif not isinstance(error, PgpError):
                unexpected.report(self.window, error)
            elif failed:
                failed(error)
            elif isinstance(error, LegacyRequired) and not legacy:
                self.offer_legacy(error, again)
            else:
                heading = tr("Failed: {task}", task=title) if title else tr("That did not work")
                tell(self.window, Tone.BAD, heading, readable(error))

        if title:
            self.banners.remove_success()
        task = Task(title, perform, deliver, writes)
        self.runner.start(task, replace(self.context, policy=LEGACY) if legacy else self.context)
        return task

    def offer_legacy(self, error: PgpError, again: Callable[[], object]) -> None:
        advice = tr(
            "Legacy mode accepts old methods that can be broken or forged today. It applies to "
            "this one operation. Use it only for something that you know to be old."
        )
        text = f"{readable(error)}\n\n{advice}"
        confirm(self.window, tr("This needs legacy mode"), text, Step(tr("Use legacy mode"), again))

    def _ask(self, task: Task, question: Question, reply: Callable[[Answer | None], None]) -> None:
        dialog = PassphraseDialog(self.window, question)
        dialog.rejected.connect(lambda: reply(None))
        dialog.ask(lambda: reply(dialog.answer()))

    def release_card(self) -> None:
        self.run(tr("Releasing the card"), release_from_gnupg)

    def divert_data(self, field: QLineEdit) -> None:
        """OpenPGP data that is pasted into a search field does what a drop does."""
        drops.divert_data(field, lambda sources: self.handlers.take(sources, Purpose.ANY))

    def _warn(self, text: str) -> None:
        self.banners.put("warning", Tone.WARNING, readable(text), lasting=False)

    def notify(self, text: str, steps: Iterable[Step] = (), tone: Tone = Tone.GOOD) -> None:
        """Says what was just done, in place of the last such notice."""
        self.banners.put("done", tone, text, steps, lasting=False)

    # The keys

    def _list(self) -> Listing | PgpError:
        """Always in series with the writes, so that an older listing never replaces a newer."""
        ahead, self._ahead = self._ahead, None
        try:
            self._latest = ahead() if ahead else list_again(self.context, self._latest)
        except PgpError as error:
            return error
        return self._latest

    def _take(self, listing: Listing | PgpError) -> None:
        if isinstance(listing, PgpError):
            self.banners.put("keyring", Tone.BAD, readable(listing))
            self.listing_failed.emit(listing)
            return
        self.banners.remove("keyring")
        if not self.is_listed or listing is not self.listing:
            # Freeing a long listing takes as long as showing the next, so it waits a moment.
            retired = [self.listing]
            QTimer.singleShot(_FREEING_MS, self, lambda: retired.clear())
            self.listing, self.is_listed = listing, True
            self.listing_changed.emit()

    def refresh(self) -> None:
        self.run("", lambda _: None, writes=True)

    def change_setting(self, field: Field[T], value: T) -> None:
        self.run("", lambda context: change_setting(context, field, value), writes=True)

    def select(self, *fingerprints: str) -> None:
        self.selection_wanted.emit(list(fingerprints))

    def set_selection(self, selection: Sequence[Entry]) -> None:
        """For the table to call."""
        self.selection = selection
        self.actions.enable_for(selection)
        self.selection_changed.emit()
