"""What can be checked of macOS without a Mac."""

import plistlib
import re

from PySide6.QtGui import QAction, QFileOpenEvent

from pgpgui.system.desktop import APPLICATION_ID
from pgpgui.ui.app import macos
from pgpgui.ui.app.process import FileOpening
from pgpgui.ui.app.request import Request
from tests.support.product import ROOT


def test_the_app_opens_the_same_endings_as_on_linux():
    info = plistlib.loads((ROOT / "packaging/macos/Info.plist").read_bytes())
    types = (ROOT / f"packaging/linux/{APPLICATION_ID}.xml").read_text()
    endings = info["CFBundleDocumentTypes"][0]["CFBundleTypeExtensions"]
    assert set(endings) == set(re.findall(r'pattern="\*\.(\w+)"', types))
    assert info["CFBundleIdentifier"] == APPLICATION_ID


def test_three_entries_go_to_the_applications_menu_and_no_shortcuts_clash(ui):
    actions = ui.shell.actions
    macos.adapt(actions)
    moved = {
        name for name in actions.names() if actions[name].menuRole() != QAction.MenuRole.NoRole
    }
    assert moved == {"about", "settings", "quit"}
    keys = [text for name in actions.names() if (text := actions[name].shortcut().toString())]
    assert len(keys) == len(set(keys))
    assert not {"Ctrl+Alt+D", "Ctrl+H", "Ctrl+M", "Ctrl+Alt+H"} & set(keys)  # The system's own.


def test_a_file_from_the_finder_is_opened_and_one_from_the_command_line_not_twice(qapp, tmp_path):
    requests, named, other = [], tmp_path / "named", tmp_path / "other"
    opening = FileOpening([named], requests.append)
    for path in (named, other, named):
        assert opening.eventFilter(qapp, QFileOpenEvent(str(path)))
    assert requests == [Request("", [other]), Request("", [named])]
