"""Where the results of a file operation go, and the report of what was written."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.text import readable, visible
from pgpgui.operations.messages.batch import Destination, Result
from pgpgui.operations.messages.signing import Written
from pgpgui.system.files import shown
from pgpgui.ui.kit.choosers import choose_folder, choose_target, show_in_folder
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Notice, Step, Tone, button, column, heading, label, scrolled
from pgpgui.ui.views.key_names import first_few


def names(paths: Sequence[Path]) -> str:
    return first_few([shown(path) for path in paths], 3 if len(paths) <= 3 else 2)


def _from_home(path: Path) -> str:
    home = Path(os.path.expanduser("~"))
    return visible(str("~" / path.relative_to(home) if path.is_relative_to(home) else path))


class DestinationField(QWidget):
    """`suggest` gives an input's usual output; call `refresh` when that changes."""

    def __init__(self, sources: Sequence[Path], suggest: Callable[[Path], Path]) -> None:
        super().__init__()
        self._sources, self._suggest = sources, suggest
        self.value = Destination()
        self._shown = QLineEdit(readOnly=True)
        self._shown.setAccessibleName(tr("Where to save"))
        change = button(Step(tr("Change…"), self._change))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._shown, 1)
        row.addWidget(change)
        self.setFocusProxy(change)
        self.refresh()

    def set_sources(self, sources: Sequence[Path]) -> None:
        if len(sources) != len(self._sources):  # One name cannot serve for several.
            self.value = Destination(self.value.folder)
        self._sources = sources
        self.refresh()

    def _single(self) -> Path:
        return self.value.resolve(self._suggest(self._sources[0])).path

    def refresh(self) -> None:
        place = self._single() if len(self._sources) == 1 else self.value.folder
        self._shown.setText(_from_home(place) if place else tr("Beside each file"))

    def _set(self, value: Destination) -> None:
        self.value = value
        self.refresh()

    def _change(self) -> None:
        if len(self._sources) == 1:
            title = tr("Save as")
            choose_target(self, title, self._single(), lambda t: self._set(Destination(target=t)))
        else:
            choose_folder(self, tr("Save in"), lambda folder: self._set(Destination(folder)))


def report_written(
    parent: QWidget,
    notify: Callable[[str, list[Step]], object],
    results: Sequence[Result[Path, Written]],
    sentence: Callable[..., str],
    after: str = "",
) -> None:
    """A notice for one plain success, else a line per file.

    `sentence` takes the names `file` and `result`, and `after` holds for all that were written.
    """

    def describe(source: Path, written: Written) -> str:
        return sentence(file=shown(source), result=shown(written.path or source))

    done = [(each.subject, each.outcome) for each in results if isinstance(each.outcome, Written)]
    lines = [describe(source, written) for source, written in done]
    notes = dict.fromkeys(note for _, written in done for note in written.notes)
    show_first = [show_in_folder(written.path or source) for source, written in done[:1]]
    if done and after:
        lines.append(after)
    if len(results) == 1 and done and not notes:
        notify("\n".join(lines), show_first)
        return
    dialog, content = Dialog(parent, tr("Results"), width=640), QWidget()
    dialog.body.addWidget(
        heading(tr("{count} of {total} done", count=len(done), total=len(results)), 1.1)
    )
    layout = column(content)
    for note in notes:
        layout.addWidget(Notice(Tone.WARNING, note))
    for each in results:
        if isinstance(each.outcome, PgpError):
            text = tr("{file}: {reason}", file=shown(each.subject), reason=str(each.outcome))
            layout.addWidget(Notice(Tone.BAD, readable(text)))
    if lines:
        notice = Notice(Tone.GOOD, lines[0])
        if lines[1:]:
            notice.body.addWidget(label("\n".join(lines[1:])))
        layout.addWidget(notice)
        dialog.add_step(show_first[0], closes=False)
    layout.addStretch()
    dialog.body.addWidget(scrolled(content, tr("Results")), 1)
    dialog.resize(640, min(210 + 50 * (len(results) + len(notes)), 480))
    dialog.show()
