"""Running operations off the window's thread."""

import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from pgpgui.cards.requests import Waiting
from pgpgui.operations.context import Answer, Cancelled, Context, Question

_PROGRESS_SECONDS = 0.05
_CLOSING_SECONDS = 4


@dataclass(eq=False)
class Task:
    title: str  # Empty for one that the user need not see.
    work: Callable[[Context], Any]
    deliver: Callable[[Any, Exception | None], None]  # Called on the window's thread.
    writes: bool = False
    cancelled: threading.Event = field(default_factory=threading.Event)

    def cancel(self) -> None:
        self.cancelled.set()


class TaskRunner(QObject):
    """Writes to the keyring run in series, the rest in a pool. Signals reach the window only."""

    started = Signal(object)
    progressed = Signal(object, float)  # From 0 to 1; below 0 where the total is unknown.
    ended = Signal(object)
    asked = Signal(object, object, object)  # The task, a question, and the function to answer to.
    waited = Signal(object, object, object)  # The task, what for, and the function to decline by.
    warned = Signal(str)
    _posted = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.active: list[Task] = []
        self._series = ThreadPoolExecutor(1, "pgpgui-write")
        self._pool = ThreadPoolExecutor(6, "pgpgui-work")
        self._futures: dict[Task, Future[None]] = {}
        self._is_closed = False
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, function: Callable[[], object]) -> None:
        if not self._is_closed:
            function()

    def start(self, task: Task, context: Context) -> None:
        if self._is_closed:
            return
        self.active.append(task)
        self.started.emit(task)
        workers = self._series if task.writes else self._pool
        self._futures[task] = workers.submit(self._perform, task, context)

    def _perform(self, task: Task, context: Context) -> None:
        reported = 0.0

        def progress(done: int, total: int) -> None:
            nonlocal reported
            if time.monotonic() - reported > _PROGRESS_SECONDS:
                reported = time.monotonic()
                self._posted.emit(lambda: self.progressed.emit(task, done / total if total else -1))

        context = replace(
            context,
            cancelled=task.cancelled,
            on_progress=progress,
            on_warning=lambda text: self._posted.emit(lambda: self.warned.emit(text)),
            ask=lambda question: self._ask(task, question),
            waiting=self._waiting(task),
        )
        result, failure = None, None
        try:
            context.check()
            result = task.work(context)
        except Exception as error:
            failure = error
        if not self._is_closed:  # One that outlasted `close` may find this object being deleted.
            self._posted.emit(lambda: self._end(task, result, failure))

    def _ask(self, task: Task, question: Question) -> Answer | None:
        answers: queue.SimpleQueue[Answer | None] = queue.SimpleQueue()
        self._posted.emit(lambda: self.asked.emit(task, question, answers.put))
        while not task.cancelled.is_set():
            with suppress(queue.Empty):
                return answers.get(timeout=0.1)
        raise Cancelled

    def _waiting(self, task: Task) -> Callable[[Waiting | None], bool]:
        shown, declined = repr(None), threading.Event()

        def wait(waiting: Waiting | None) -> bool:
            nonlocal shown, declined
            if repr(waiting) != shown and not (waiting and declined.is_set()):
                shown, declined = repr(waiting), threading.Event()
                decline = declined.set
                self._posted.emit(lambda: self.waited.emit(task, waiting, decline))
            return not declined.is_set()

        return wait

    def _end(self, task: Task, result: object, failure: Exception | None) -> None:
        self.active.remove(task)
        del self._futures[task]
        self.ended.emit(task)
        task.deliver(result, failure)

    def close(self) -> bool:
        """Cancels every task and waits for it, so that each removes its partial output.

        False if one is still stuck, as when another program keeps the keyring locked.
        """
        seconds, self._is_closed = 0 if self._is_closed else _CLOSING_SECONDS, True
        for task in self.active:
            if task.title or not task.writes:  # A quiet write saves a choice, and is quick.
                task.cancel()
        self.active.clear()
        has_ended = not wait(self._futures.values(), seconds).not_done
        self._series.shutdown(wait=has_ended)
        self._pool.shutdown(wait=has_ended)
        return has_ended
