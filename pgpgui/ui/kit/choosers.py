"""Asking for files and folders."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from pgpgui.language import tr, tr_as
from pgpgui.system.files import Target
from pgpgui.ui.kit.widgets import Step


def _ask(
    parent: QWidget,
    title: str,
    mode: QFileDialog.FileMode,
    then: Callable[[list[Path]], object],
    suggested: Path | None = None,
) -> None:
    dialog = QFileDialog(parent, title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(mode)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly, mode == QFileDialog.FileMode.Directory)
    if suggested:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        if suggested.is_absolute():
            dialog.setDirectory(str(suggested.parent))
        dialog.selectFile(suggested.name)
    dialog.accepted.connect(lambda: then([Path(name) for name in dialog.selectedFiles()]))
    dialog.setModal(True)
    dialog.show()


def choose_files(parent: QWidget, title: str, then: Callable[[list[Path]], object]) -> None:
    _ask(parent, title, QFileDialog.FileMode.ExistingFiles, then)


def choose_file(parent: QWidget, title: str, then: Callable[[Path], object]) -> None:
    _ask(parent, title, QFileDialog.FileMode.ExistingFile, lambda paths: then(paths[0]))


def choose_folder(parent: QWidget, title: str, then: Callable[[Path], object]) -> None:
    _ask(parent, title, QFileDialog.FileMode.Directory, lambda paths: then(paths[0]))


def choose_target(
    parent: QWidget, title: str, suggested: Path, then: Callable[[Target], object]
) -> None:
    """The dialog asks before it accepts a file that exists."""

    def chosen(paths: list[Path]) -> None:
        then(Target(paths[0], overwrite=paths[0].exists()))

    _ask(parent, title, QFileDialog.FileMode.AnyFile, chosen, suggested)


def show_in_folder(path: Path) -> Step:
    """Opens the folder and never the file, which a stranger may have made."""
    url = QUrl.fromLocalFile(path.absolute().parent)
    text = tr("Show in folder (or drag this)")
    return Step(text, lambda: QDesktopServices.openUrl(url), "folder", path)


def open_document(path: Path) -> Step:
    """Only for what `is_document` lets pass."""
    url = QUrl.fromLocalFile(path.absolute())
    return Step(
        tr_as("button: open a document", "Open"),
        lambda: QDesktopServices.openUrl(url),
        "file",
        path,
    )
