"""What the user can do, the selection that it needs, and the menus that offer it."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMenuBar

from pgpgui.operations.keys.listing import Entry
from pgpgui.ui.kit.altgr import put_typing_first
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.words import without_accelerator

Needs = Callable[[Sequence[Entry]], bool]


def nothing(_selection: Sequence[Entry]) -> bool:
    return True


def some_keys(selection: Sequence[Entry]) -> bool:
    return bool(selection)


def one_key(selection: Sequence[Entry]) -> bool:
    return len(selection) == 1


def one_own_key(selection: Sequence[Entry]) -> bool:
    return len(selection) == 1 and selection[0].has_secret


@dataclass(frozen=True)
class Menu:
    name: str
    title: str
    groups: Sequence[
        Sequence["str | Menu"]
    ]  # Names of actions, and submenus. Lines part the groups.


@dataclass(frozen=True)
class Action:
    name: str  # Places it in a menu, and lets other subjects trigger it.
    text: str
    run: Callable[[], object]
    needs: Needs = nothing
    icon: str = ""
    shortcut: str | QKeySequence.StandardKey = ""
    short_text: str = ""  # For the toolbar.


def _is_key(character: str) -> bool:
    """No key types a Chinese character."""
    return character.isalpha() and unicodedata.east_asian_width(character) != "W"


def _resolve_clashing_letters(menu: QMenu | QMenuBar) -> None:
    """Features and translations choose their letters apart, so the later of two gives way."""
    taken: set[str] = set()
    clashing = []
    for entry in menu.actions():
        letter = entry.text().partition("&")[2][:1].lower()
        if letter and letter in taken:
            clashing.append(entry)
        taken.add(letter)
    for entry in clashing:
        text = without_accelerator(entry.text())
        free = (at for at, each in enumerate(text) if _is_key(each) and each.lower() not in taken)
        if (at := next(free, None)) is not None:
            taken.add(text[at].lower())
            text = f"{text[:at]}&{text[at:]}"
        entry.setText(text)


class Actions:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._all: dict[str, tuple[Action, QAction]] = {}
        self.menus: dict[str, QMenu] = {}
        self._submenus: list[QMenu] = []
        put_typing_first(window)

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

    def fill_menu_bar(self, menus: Iterable[Menu]) -> None:
        for menu in menus:
            self._window.menuBar().addMenu(self._make_menu(menu))
        _resolve_clashing_letters(self._window.menuBar())

    def _make_menu(self, menu: Menu) -> QMenu:
        made = self.menus[menu.name] = QMenu(menu.title, self._window)
        for group in menu.groups:
            if made.actions():
                made.addSeparator()
            for entry in group:
                if isinstance(entry, Menu):
                    submenu = self._make_menu(entry)
                    self._submenus.append(submenu)
                    made.addMenu(submenu)
                else:
                    made.addAction(self[entry])
        _resolve_clashing_letters(made)
        return made

    def enable_for(self, selection: Sequence[Entry]) -> None:
        for action, made in self._all.values():
            made.setEnabled(action.needs(selection))
        for submenu in self._submenus:
            entries = (each for each in submenu.actions() if not each.isSeparator())
            submenu.menuAction().setEnabled(any(each.isEnabled() for each in entries))
