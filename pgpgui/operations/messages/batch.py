"""Doing the same to many files, where one failure does not stop the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.context import Cancelled, Context
from pgpgui.system.files import Target, unused_name

S = TypeVar("S")
T = TypeVar("T")


class NotDone(PgpError):
    def __init__(self) -> None:
        super().__init__(tr("Cancelled; nothing was written for it."))


@dataclass(frozen=True)
class Result(Generic[S, T]):
    subject: S
    outcome: T | PgpError


@dataclass(frozen=True)
class Destination:
    """By default, beside each input under a name that is free."""

    folder: Path | None = None
    target: Target | None = None  # For a single input.

    def resolve(self, suggested: Path) -> Target:
        return self.target or Target(
            unused_name((self.folder or suggested.parent) / suggested.name)
        )


BESIDE = Destination()


def for_each(
    context: Context, subjects: Sequence[S], work: Callable[[Context, S], T]
) -> list[Result[S, T]]:
    """Cancelling keeps what was finished, and reports it."""
    results: list[Result[S, T]] = []

    def progress(done: int, total: int) -> None:
        share = 1000 * min(done, total) // total if total else 0
        context.on_progress(1000 * len(results) + share, 1000 * len(subjects))

    inner = replace(context, on_progress=progress)
    for subject in subjects:
        try:
            inner.progress(0, 0)
            results.append(Result(subject, work(inner, subject)))
        except PgpError as error:
            results.append(Result(subject, error))
        except Cancelled:
            if not results:
                raise
            return results + [Result(each, NotDone()) for each in subjects[len(results) :]]
    return results
