import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication, QLabel

from pgpgui import language
from pgpgui.openpgp.text import grouped
from pgpgui.operations.keys.importing import Change, Imported
from pgpgui.ui.views.import_report import show_report
from pgpgui.ui.views.keylist.model import Column
from pgpgui.ui.views.keylist.table import KeyTable
from tests.support.webs import Network


@pytest.fixture
def mirrored(ui):
    QApplication.setLayoutDirection(Qt.LayoutDirection.RightToLeft)
    language.use_isolates(is_mirrored=True)
    ui.restart()
    yield ui
    QApplication.setLayoutDirection(Qt.LayoutDirection.LeftToRight)


def test_digits_keep_their_order_and_are_copied_bare(mirrored):
    ui, web = mirrored, Network()
    web.person("Me", "ultimate")
    web.chain("Me", "ليلى")
    web.store(ui.context)
    ui.select(web["ليلى"])
    table, digits = ui.window.findChild(KeyTable), grouped(web["ليلى"])
    for column in Column:
        cell = table.keys.index(table.currentIndex().row(), column)
        painted = table.itemDelegateForIndex(cell).displayText(cell.data(), QLocale())
        assert painted == f"\u2068{cell.data()}\u2069"
    assert cell.data() == digits

    ui.action("inspect-key")
    assert not ui.top.packets.octets.isRightToLeft()
    assert not ui.top.trust.graph.isRightToLeft()
    ui.tab("As text")
    paths = ui.field("Paths as text")
    assert "\u2068" in paths.toPlainText()
    paths.selectAll()
    for copy in (paths.copy, lambda: ui.click("Copy the report")):
        copy()
        copied = QApplication.clipboard().text()
        assert "certified ليلى" in copied
        assert not {"\u2068", "\u2069"} & set(copied)


def test_a_refused_name_does_not_turn_the_reason_round(ui):
    show_report(ui.shell, [Imported(Change.REFUSED, "ليلى", detail="It is too large.")])
    said = [each.text() for each in ui.top.findChildren(QLabel)]
    assert "\u200e\u2068ليلى\u2069: It is too large." in said
