from contextlib import suppress
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocument, QTextLayout
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QTableView

from pgpgui import language
from pgpgui.language import fill, tr, tr_count
from pgpgui.openpgp.text import readable, visible
from pgpgui.operations.backup.backing_up import back_up_plain
from pgpgui.operations.keys.importing import import_keys
from pgpgui.system import languages
from pgpgui.system.files import Target
from pgpgui.ui.kit import speaking
from pgpgui.ui.kit.widgets import label
from tests import tour
from tests.support.keyrings import contact, context_in
from tests.support.languages import PSEUDO, clipped_in, untranslated_in
from tests.support.product import own_key


@pytest.mark.parametrize(
    ("variables", "name"),
    [
        ({"LANG": "de_AT.UTF-8"}, "de"),
        ({"LANG": "de_DE", "LC_MESSAGES": "fr_CA@euro"}, "fr"),
        ({"LANG": "C.UTF-8", "LANGUAGE": "xx:ru:de"}, "ru"),
        ({"LANGUAGE": "en_GB:de"}, "en"),
        ({"LANGUAGE": "de", "LC_ALL": "C"}, "en"),
        ({"LANG": "zh_SG.UTF-8"}, "zh_CN"),
        ({"LANGUAGE": "zh-Hans-HK"}, "zh_CN"),
        ({"LANG": "zh_TW.UTF-8"}, "en"),
        ({"LANGUAGE": "../de"}, "en"),
        ({}, "en"),
    ],
)
def test_the_language_follows_the_environment(monkeypatch, variables, name):
    for each in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(each, variables.get(each, ""))
    assert languages.best(languages.from_environment()) == name


@pytest.mark.parametrize("spoken", ["ru"])
def test_plurals_follow_the_language_and_the_rest_falls_back(ui, spoken):
    forms = {tr_count("{count} key", "{count} keys", count).split()[1] for count in (1, 2, 5, 21)}
    assert forms == {"ключ", "ключа", "ключей"}
    assert tr("Not in any catalogue: {name}", name="x") == "Not in any catalogue: x"


def test_the_setting_beats_the_system_and_qt_follows(ui, context):
    ui.action("settings")
    ui.choose("Language", "العربية")
    ui.top.ok.click()
    ui.settle()
    ui.shell.state.sync()
    speaking.speak_as_set(context.keyring.home)
    assert QApplication.layoutDirection() == Qt.LayoutDirection.RightToLeft
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    assert not any(text.isascii() for text in (tr("Cancel"), box.buttons()[0].text()))


def _left_to_right(text, *parts):
    """Whether Qt draws these parts of the text in this order."""
    layout = QTextLayout(text)
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    places = [line.cursorToX(text.index(part) + 1)[0] for part in parts]
    return places == sorted(places)


def test_a_name_cannot_reorder_its_sentence(ui):
    template, values = "Key of {name} {number} is bad", {"name": "ليلى", "number": "123"}
    assert not _left_to_right(template.format(**values), "of", "ليلى", "123", "bad")
    assert _left_to_right(fill(template, **values), "of", "ليلى", "123", "bad")
    assert _left_to_right(fill("بصمة {key}", key="1234 5678 ABCD"), "1234", "5678", "ABCD")


@pytest.mark.parametrize(
    ("template", "name", "direction"),
    [("{name} is bad", "ليلى", "LeftToRight"), ("{name} فاسد", "Layla", "RightToLeft")],
)
def test_a_name_at_the_start_does_not_turn_the_sentence(ui, template, name, direction):
    document = QTextDocument(readable(fill(template, name=name)))  # As a label lays it out.
    assert document.firstBlock().textDirection().name == direction
    assert language.bare(document.toPlainText()) == template.format(name=name)


@pytest.mark.parametrize("name", ["\u2069x\u2068", "x\u2067y\u2069", "\u2068x"])
def test_a_name_cannot_leave_its_isolate(ui, name):
    shown = readable(fill("Key of {name}.", name=name))
    assert shown == f"Key of \u2068{visible(name)}\u2069."


def test_a_copy_from_a_label_has_no_marks(ui):
    shown = label(fill("بصمة {key}", key="1234 ABCD"), selectable=True)
    ui.shell.window.centralWidget().layout().addWidget(shown)
    ui.settle()
    shown.setSelection(0, len(shown.text()))
    ui.qtbot.keyClick(shown, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    ui.settle()
    assert QApplication.clipboard().text() == "بصمة 1234 ABCD"


def test_a_terminal_gets_no_isolates():
    language.use(None)
    assert fill("Key of {name}.", name="ليلى") == "Key of ليلى."


def test_commands_speak_but_keep_their_promises(context, commands, tmp_path):
    own, signed = own_key(context), tmp_path / "signed"
    signed.write_bytes(commands.gpg("--clearsign", data="hello").stdout)
    for call in (
        lambda env: commands.keys("list", "--json", env=env),
        lambda env: commands.keys("export", own, env=env),
        lambda env: commands.gpg("--with-colons", "-K", env=env),
        lambda env: commands.gpg("--status-fd", "1", "--verify", signed, env=env),
        lambda env: commands.sop("list-profiles", "generate-key", env=env),
        lambda env: commands.sop("version", "--extended", env=env),
    ):
        assert call({"LANGUAGE": "de"}).stdout == call({}).stdout
    english, german = (
        commands.sop("dearmor", data="x", check=False, env={"LANGUAGE": e}) for e in ("en", "de")
    )
    assert english.returncode == german.returncode == 41
    assert english.stderr != german.stderr


def test_nothing_stored_changes_with_the_language(context, tmp_path):
    own, odd = own_key(context), bytes([0xC6, 8, 4, 0, 0, 0, 1, 99, 1, 2])  # An unknown algorithm.
    back_up_plain(context, Target(tmp_path / "own.asc"), [own])
    stored, now = [], context.now()
    for name in ("en", "ru"):
        languages.choose([name])
        there = replace(context_in(tmp_path / name), clock=lambda: now)
        import_keys(there, [tmp_path / "own.asc", odd])
        with there.keyring.reading() as store:
            stored.append(list(store.connection.iterdump()))
    languages.choose([])
    assert stored[0] == stored[1]


@pytest.mark.parametrize(
    ("spoken", "order"),
    [("de", "Anna Ärger Nora Ñu Nye Zoe"), ("es", "Anna Ärger Nora Nye Ñu Zoe")],
)
def test_names_sort_by_the_rules_of_the_language(ui, context, spoken, order):
    for name in sorted(order.split()):
        contact(context, name)
    ui.refresh()
    model = ui.window.findChild(QTableView).model()
    assert [model.index(row, 0).data() for row in range(model.rowCount())] == order.split()


@pytest.mark.parametrize("spoken", [PSEUDO])
@pytest.mark.parametrize("walk", ["guide", "every action"])
def test_nothing_on_the_tour_is_untranslated_or_clipped(ui, context, gpg, desk, spoken, walk):
    found = set()

    def examine():
        if type(ui.top).__name__ != "Guide":
            found.update(f"English: {each}" for each in untranslated_in(ui.top, tour.DATA))
        with suppress(ui.qtbot.TimeoutError):  # New content takes some rounds to be laid out.
            ui.qtbot.waitUntil(lambda: not clipped_in(ui.top), timeout=2000)
        found.update(f"clipped: {each}" for each in clipped_in(ui.top))

    ui.examine = examine
    if walk == "guide":
        tour.test_guide(ui, context, gpg, desk)
    else:
        tour.test_review(ui, context, gpg, 3)
    assert sorted(found) == []
