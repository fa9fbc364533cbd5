"""Other languages in tests, among them a pseudo-language that is longer and accented."""

import re
import string
from contextlib import suppress
from functools import cache

from babel.messages.extract import extract_from_dir
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QTabBar,
    QWidget,
)

from pgpgui import language
from pgpgui.ui.kit import speaking
from tests.support.product import ROOT

PSEUDO = "pseudo"
_KEYWORDS = {"tr": None, "later": None, "tr_count": (1, 2), "tr_as": ((1, "c"), 2)}
_ACCENTED = "ȧƀƈḓḗƒɠħīĵķŀḿƞǿƥɋřşŧŭṽẇẋẏẑȦƁƇḒḖƑƓĦĪĴĶĿḾȠǾƤɊŘŞŦŬṼẆẊẎẐ"
_TO_PSEUDO = str.maketrans(string.ascii_letters, _ACCENTED)
_FROM_PSEUDO = str.maketrans(_ACCENTED, string.ascii_letters, "‹›ẅ")
_SCREEN = 1366, 768
# What people write the same in every language.
_NAMES = {"armor", "git", "gpg", "pass", "pgpgui", "Thunderbird", "English", "Nitrokey", "Windows"}


@cache
def messages():
    """Every one in the source, as a tuple of its forms."""
    found = extract_from_dir(ROOT / "pgpgui", keywords=_KEYWORDS)
    return [(text,) if isinstance(text, str) else text for _, _, text, _, _ in found]


class Pseudo:
    def gettext(self, text):
        parts = re.split(r"(\{\w*\}|\(\*[^)]*\)|;;)", text)  # Places, and file dialogs' patterns.
        parts[::2] = (each.translate(_TO_PSEUDO) for each in parts[::2])
        padding = " ẅẅẅẅ" * (len(text) // 20) + "ẅ" * (len(text) % 20 // 4)
        return f"‹{''.join(parts)}{padding}›"

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)

    def pgettext(self, _context, text):
        return self.gettext(text)


def plain(text):
    """Without accelerators, also in their Chinese form, and without isolates."""
    text = re.sub(r"\(&\w\)|[\u200e\u200f\u2068\u2069]", "", text)
    return text.replace("&&", "\0").replace("&", "").replace("\0", "&")


def _fixed(template):
    return len(re.sub(r"\{\w*\}", "", template))


class Speaker:
    """Puts the window into a language, and tells the English for what it then shows."""

    def __init__(self, name):
        self._name, self._english = name, {}
        speaking.speak("en" if name == PSEUDO else name)
        self._catalogue = Pseudo() if name == PSEUDO else language._catalogue
        if self._catalogue:
            language.use(self)
            language.use_isolates(is_mirrored=QApplication.isRightToLeft())

    def close(self):
        speaking.speak("en")
        language.use(None)

    def _noted(self, translated, english):
        self._english[plain(translated).rstrip(":： \xa0")] = plain(english).rstrip(":")
        self._english[plain(translated)] = plain(english)
        return translated

    def gettext(self, text):
        return self._noted(self._catalogue.gettext(text), text)

    def ngettext(self, one, many, count):
        return self._noted(self._catalogue.ngettext(one, many, count), one if count == 1 else many)

    def pgettext(self, context, text):
        return self._noted(self._catalogue.pgettext(context, text), text)

    def english(self, text):
        if self._name == PSEUDO:
            return re.sub(r":?( ẅẅẅẅ)*ẅ*›", "", text).translate(_FROM_PSEUDO)
        if plain(text) in self._english:
            return self._english[plain(text)]
        for translated in sorted((e for e in self._english if "{" in e), key=_fixed, reverse=True):
            pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*)", re.escape(translated))
            with suppress(re.error, KeyError):  # A place may stand twice, or be left out.
                if found := re.fullmatch(pattern, plain(text)):
                    return self._english[translated].format(**found.groupdict())
        return text


def _texts(window):
    yield window.windowTitle()
    for widget in window.findChildren(QWidget):
        if isinstance(widget, QMenu):
            yield from (action.text() for action in widget.actions())
        if not widget.isVisible() or widget.window() is not window:
            continue
        yield re.sub("<[^>]*>", "", widget.toolTip())
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QLineEdit):
            yield widget.placeholderText()
        elif isinstance(widget, QTabBar):
            yield from map(widget.tabText, range(widget.count()))
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QAbstractItemView) and (model := widget.model()):
            yield from _cells(model, widget.rootIndex())


def _cells(model, parent):
    for row in range(min(model.rowCount(parent), 50)):
        for column in range(10):
            if model.hasIndex(row, column, parent):
                yield str(model.index(row, column, parent).data() or "")
        yield from _cells(model, model.index(row, 0, parent))


def untranslated_in(window, data=()):
    """In the pseudo-language: words of our own vocabulary that have no accents, but for `data`."""
    if isinstance(window, QFileDialog):
        return []
    vocabulary = {
        word for forms in messages() for word in re.findall("[a-z]{2,}", forms[0].lower())
    }
    found = []
    for text in _texts(window):
        rest = text
        for each in data:
            rest = rest.replace(each, "")
        words = (each.strip("‹›ẅ“”.,:;()") for each in rest.split())
        if any(each.lower() in vocabulary and each[1:].islower() for each in set(words) - _NAMES):
            found.append(text)
    return found


def clipped_in(window):
    """Text that its widget has no room for, and a window that a small laptop has no room for."""
    if isinstance(window, QFileDialog):
        return []
    least = window.minimumSizeHint().expandedTo(window.minimumSize())
    is_too_large = least.width() > _SCREEN[0] or least.height() > _SCREEN[1]
    found = [window.windowTitle()] if is_too_large else []
    for widget in window.findChildren(QWidget):
        is_text = isinstance(widget, QLabel | QAbstractButton) and widget.text()
        if is_text and widget.isVisible() and widget.window() is window:
            if isinstance(widget, QLabel) and widget.wordWrap():
                lacking = widget.heightForWidth(widget.width()) - widget.height()
            else:
                lacking = widget.sizeHint().width() - widget.width()
            found += [widget.text()] * (lacking > 2)
    return found
