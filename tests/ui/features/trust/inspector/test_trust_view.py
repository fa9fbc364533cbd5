from itertools import combinations

import pytest
from PySide6.QtCore import QDateTime, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pgpgui.operations.trust.certifying import set_owner_trust
from pgpgui.operations.trust.explaining import explain_key
from pgpgui.trust.levels import OwnerTrust
from pgpgui.ui.features.trust.inspector.graph_layout import choose_edges, lay_out
from tests.support.webs import BORN, Network, ago, random_web


@pytest.fixture
def web():
    network = Network()
    network.person("Me", "ultimate")
    return network


def inspect(ui, web, name):
    web.store(ui.context)
    ui.select(web[name])
    ui.action("inspect-key")
    return ui.top.trust


def click_spot(ui, name):
    graph = ui.top.trust.graph
    point = graph.mapFromScene(graph.spots[name][0].center())
    QTest.mouseClick(graph.viewport(), Qt.MouseButton.LeftButton, pos=point)
    ui.settle()


def test_it_says_what_is_missing_and_follows_the_keyring(ui, web):
    for name, trust in (("Ann", "marginal"), ("Ben", "marginal"), ("Cem", None)):
        web.person(name, trust)
        web.chain("Me", name, "Tia")
    view = inspect(ui, web, "Tia")
    assert "Partly confirmed: two of three marginal introducers" in ui.text()
    assert "without owner trust: Cem." in ui.text()
    ui.shot("two-of-three")
    set_owner_trust(ui.context, [web["Cem"]], OwnerTrust.MARGINAL)
    ui.refresh()
    assert "Confirmed by 3 marginal introducers" in ui.text()

    edge = next(e for e in view.graph.spots if getattr(e, "subject", "") == web["Ben"])
    click_spot(ui, edge)
    assert "certified Ben" in ui.text()
    click_spot(ui, web["Ann"])
    assert "Confirmed by you" in ui.text()
    ui.click("Back")
    ui.tab("As text")
    paths = ui.field("Paths as text").toPlainText()
    assert [line.split()[0] for line in paths.splitlines()[1::2]] == ["Me"] * 3
    assert paths.count("weight: marginal") == 3
    ui.click("Copy the report")
    report = QApplication.clipboard().text()
    assert paths in report
    assert "Counts as marginal" in report
    assert "Hashed subpackets: signed" in report


def test_hundreds_of_certifiers_stay_readable(ui, web):
    web.sign("Me", "Hub", trust=(2, 120))
    for number in range(300):
        web.sign("Hub", f"P{number}", trust=(1, 60), expression="example")
        web.sign(f"P{number}", "<b>Tia")
    view = inspect(ui, web, "<b>Tia")
    assert "Confirmed by 300 marginal introducers" in ui.text()
    boxes = [box for box, _ in view.graph.spots.values()]
    assert len(boxes) < 30
    assert not any(one.intersects(other) for one, other in combinations(boxes[:-1], 2))
    ui.shot("hundreds")
    click_spot(ui, ("rest", 1))
    assert view.table.isVisible()
    assert view.model.rowCount() == 300
    ui.fill("Search the certifications", "p217 (")
    assert view.model.rowCount() == 1
    ui.click("Draw its path")
    assert web["P217"] in view.graph.spots


def test_as_of_a_date(ui, web):
    web.sign("Me", "Tia", at=ago(100), expires=ago(50))
    inspect(ui, web, "Tia")
    assert "no path leads here" in ui.text()
    ui.shot("no-path")
    ui.click("As of")
    for time, expected in ((ago(70), "Confirmed by you"), (BORN - 86400, "after the chosen time")):
        ui.field("Date and time").setDateTime(QDateTime.fromSecsSinceEpoch(time))
        ui.qtbot.waitUntil(lambda expected=expected: expected in ui.text(), timeout=60_000)
    assert "clock" not in ui.text()


def test_a_key_that_is_deleted_meanwhile(ui, web):
    web.person("Tia")
    inspect(ui, web, "Tia")
    with ui.context.keyring.writing() as store:
        store.delete(web["Tia"])
    ui.refresh()
    assert "is not in the keyring" in ui.text()


def test_every_path_can_be_laid_out(context):
    web = random_web(3)
    web.store(context)
    for cert in web.certs.values():
        explanation = explain_key(context, cert.fingerprint).explanation
        for finding in explanation.counted[:2] or [None]:
            edges = choose_edges(explanation, finding)
            places = lay_out(edges, {web["Me"], web["Me2"]}, 10, 5).places
            assert len(set(places.values())) == len(places)
            assert all(places[e.issuer][0] < places[e.subject][0] for e in edges)


def test_a_key_on_a_path_to_its_own_other_user_id(ui, web):
    web.person("Ann", "full", domains=("example.org", "example.net"))
    web.person("Ben", "full")
    web.chain("Me", "Ann", "Ben")
    web.sign("Ben", "Ann", index=1)
    view = inspect(ui, web, "Ann")
    ui.choose("User ID", "example.net")
    assert "Confirmed by one full introducer" in ui.text()
    assert {web["Me"], web["Ann"], web["Ben"]} <= set(view.graph.spots)


def test_paths_that_run_in_a_circle(ui, web):
    web.person("Ann", "full")
    web.sign("Me", "Ann")
    web.sign("Me", "Meta", trust=(4, 60))
    web.sign("Ann", "Ben")
    web.sign("Meta", "Ben", trust=(3, 120))
    web.chain("Ben", "Ann", "Cem", trust=(2, 120))
    web.sign("Cem", "Tia")
    view = inspect(ui, web, "Tia")
    arrows = {(e.issuer, e.subject) for e in view.graph.spots if hasattr(e, "issuer")}
    assert {(web["Ann"], web["Ben"]), (web["Ben"], web["Ann"])} <= arrows
    ui.shot("circle")
    ui.tab("As text")
    assert len(ui.field("Paths as text").toPlainText().splitlines()) == len(arrows)
