import re
from string import Formatter
from unicodedata import bidirectional

import pytest
from babel.messages.pofile import read_po
from PySide6.QtWidgets import QMenu

from pgpgui.system.languages import available
from tests.support.product import ROOT

SOURCES = sorted((ROOT / "resources/translations").glob("*.po"))
NAMES = [path.stem for path in SOURCES]


def places(text):
    return {field[1:] for field in Formatter().parse(text) if field[1] is not None}


def accelerators(text):
    return re.findall(r"&([^\s&])", text.replace("&&", ""))


def starts_the_wrong_way(text):
    directions = [bidirectional(each) for each in re.sub(r"\{\w*\}", "", text) if each.isalpha()]
    return "AL" in directions and directions[0] == "L"


def faults(message, forms_wanted):
    """An entry that is empty, or marked fuzzy, is English and has none."""
    english = message.id if message.pluralizable else (message.id,)
    forms = message.string if message.pluralizable else (message.string,)
    if message.fuzzy or not any(forms):
        return
    if message.pluralizable and (len(forms) != forms_wanted or not all(forms)):
        yield "a plural form is missing"
    # Some forms are for one number only, and say it in a word.
    optional = {("count", "", None)} if message.pluralizable else set()
    for form in forms:
        if places(form) - optional != places(english[-1]) - optional:
            yield "the places differ"
        if len(accelerators(form)) > len(accelerators(english[0])):
            yield "it has an accelerator too many"
        if starts_the_wrong_way(form):
            yield "its first letter would set the whole line left to right"
        if re.findall(r"\*\.\w+|--[a-z-]+", form) != re.findall(r"\*\.\w+|--[a-z-]+", english[0]):
            yield "a file pattern or an option differs"
    if places(english[-1]) & optional and not any(places(form) & optional for form in forms):
        yield "the number is missing"


@pytest.mark.parametrize("path", SOURCES, ids=NAMES)
def test_every_translation_keeps_its_places_and_plural_forms(path):
    with path.open("rb") as file:
        catalogue = read_po(file, abort_invalid=True)
    found = [(m.id, f) for m in catalogue if m.id for f in faults(m, catalogue.num_plurals)]
    assert found == []


def test_every_catalogue_is_compiled():
    assert available() == NAMES
    assert {"ar", "de", "es", "fr", "ru", "zh_CN"} <= set(NAMES)


@pytest.mark.parametrize("spoken", ["en", *NAMES])
def test_no_menu_has_an_accelerator_twice(ui, spoken):
    for menu in (ui.window.menuBar(), *ui.window.findChildren(QMenu)):
        letters = [each.lower() for entry in menu.actions() for each in accelerators(entry.text())]
        assert sorted(letters) == sorted(set(letters)), [each.text() for each in menu.actions()]
