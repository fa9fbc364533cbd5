"""What the user can do, where it stands in the menus, and the selection that it needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from pgpgui.operations.listing import Entry
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.words import tr

Needs = Callable[[Sequence[Entry]], bool]


def nothing(_selection: Sequence[Entry]) -> bool:
    return True


def some_keys(selection: Sequence[Entry]) -> bool:
    return bool(selection)


def one_key(selection: Sequence[Entry]) -> bool:
    return len(selection) == 1


def one_own_key(selection: Sequence[Entry]) -> bool:
    return len(selection) == 1 and selection[0].has_secret


class Menu(Enum):
    FILE = auto()
    KEY = auto()  # For the selected keys; it is also the table's context menu.
    KEY_EDIT = auto()
    KEY_SHARE = auto()
    KEYRING = auto()
    CLIPBOARD = auto()
    HELP = auto()


_SUBMENUS = {Menu.KEY_SHARE: 20, Menu.KEY_EDIT: 41}  # Their places in the Key menu.


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    run: Callable[[], object]
    menu: Menu
    place: int  # The order in its menu. A line separates each ten from the next.
    needs: Needs = nothing
    icon: str = ""
    shortcut: str | QKeySequence.StandardKey = ""
    short_text: str = ""  # For the toolbar.


def _part_letters(menu: QMenu) -> None:
    """Features and translations choose their letters apart, so the later of two gives way."""
    taken: set[str] = set()
    clashing = []
    for entry in menu.actions():
        letter = entry.text().partition("&")[2][:1].lower()
        if letter and letter in taken:
            clashing.append(entry)
        taken.add(letter)
    for entry in clashing:
        text = entry.text().replace("&", "")
        free = (at for at, each in enumerate(text) if each.isalpha() and each.lower() not in taken)
        if (at := next(free, None)) is not None:
            taken.add(text[at].lower())
            text = f"{text[:at]}&{text[at:]}"
        entry.setText(text)


class Actions:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._all: dict[str, tuple[Action, QAction]] = {}
        titles = {
            Menu.FILE: tr("&File"),
            Menu.KEY: tr("&Key"),
            Menu.KEY_EDIT: tr("&Change"),
            Menu.KEY_SHARE: tr("&Share"),
            Menu.KEYRING: tr("Key&ring"),
            Menu.CLIPBOARD: tr("&Clipboard"),
            Menu.HELP: tr("&Help"),
        }
        self.menus = {menu: QMenu(title, window) for menu, title in titles.items()}

    def add(self, action: Action) -> QAction:
        made = QAction(action.text, self._window)
        if action.icon:
            made.setIcon(icon(action.icon))
        if action.short_text:
            made.setIconText(action.short_text)
        made.setShortcut(QKeySequence(action.shortcut))
        made.triggered.connect(lambda: action.run())
        self._all[action.name] = action, made
        return made

    def __getitem__(self, name: str) -> QAction:
        return self._all[name][1]

    def names(self) -> list[str]:
        return list(self._all)

    def fill_menus(self) -> None:
        for menu, widget in self.menus.items():
            placed = [(each.place, made) for each, made in self._all.values() if each.menu is menu]
            if menu is Menu.KEY:
                placed += [(at, self.menus[sub].menuAction()) for sub, at in _SUBMENUS.items()]
            group = None
            for place, made in sorted(placed, key=lambda pair: pair[0]):
                if group not in (None, place // 10):
                    widget.addSeparator()
                widget.addAction(made)
                group = place // 10
            _part_letters(widget)
            if menu not in _SUBMENUS:
                self._window.menuBar().addMenu(widget)

    def enable_for(self, selection: Sequence[Entry]) -> None:
        for action, made in self._all.values():
            made.setEnabled(action.needs(selection))
        for menu in _SUBMENUS:
            widget = self.menus[menu]
            inside = (each for each in widget.actions() if not each.isSeparator())
            widget.menuAction().setEnabled(any(each.isEnabled() for each in inside))
