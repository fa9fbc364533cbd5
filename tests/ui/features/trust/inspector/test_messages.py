"""The Signature and Packets views, on what GnuPG writes."""

import pytest
from PySide6.QtCore import QDateTime, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.packets import signing
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.operations.keys.importing import import_keys
from tests.support import engine
from tests.support.webs import Network, ago, user_id


@pytest.fixture
def inspect(ui, tmp_path):
    def run(data, name="message.gpg"):
        (tmp_path / name).write_bytes(data)
        ui.refresh()
        ui.action("inspect")
        ui.pick(tmp_path / name)
        return ui.top

    return run


@pytest.fixture
def web(context):
    network = Network()
    network.person("Me", "ultimate")
    network.sign("Me", "Bob")
    network.store(context)
    return network


def signature(web, name, time, *hashed, content=b"data"):
    return bytes(signing.sign(web.person(name).secrets[0].unlock(), 0, content, time, hashed))


def test_each_signature_has_its_own_verdict(ui, web, inspect, tmp_path):
    web.person("Old", expires=ago(30))
    web.revoke("Stolen")
    web.store(ui.context)
    (tmp_path / "file").write_bytes(b"data")
    cases = {
        f"Good signature from {user_id('Bob')}": signature(web, "Bob", ago(5)),
        "Bad signature": signature(web, "Bob", ago(5), content=b"other"),
        "Signed with a key that you do not have": signature(web, "Absent", ago(5)),
        "Expired signature": signature(web, "Bob", ago(5), sub.LIFETIME(60)),
        "Signed with an expired key": signature(web, "Old", ago(5)),
        "Signed with a revoked key": signature(web, "Stolen", ago(50)),
        "Signature dated in the future": signature(web, "Bob", ago(-5)),
        "Invalid signature": signature(web, "Bob", ago(5), sub.Subpacket(99, True, b"")),
    }
    inspect(b"".join(cases.values()), "file.sig")
    ui.shot("verdicts")
    ui.click("Copy the report")
    report = QApplication.clipboard().text().split("== Trust ==")[0]
    cards = [each.splitlines() for each in report.split("\nSignature ") if " of 8\n" in each[:8]]
    assert [card[1] for card in cards[:6]] == list(cases)[:6]
    assert all(headline in ui.text() for headline in cases)
    assert cards[0][2].startswith("The content is unchanged. The key is confirmed to belong to")
    assert not any("[Failed]" in line for line in cards[0])
    assert [line.split(":")[0].strip() for line in cards[3] if "[Failed]" in line] == [
        "Date and expiry"
    ]
    assert "Critical subpackets: [Failed]" in report


def test_a_signature_as_of_its_date(ui, web, inspect, tmp_path):
    web.person("Old", expires=ago(30))
    web.sign("Me", "Old")
    web.store(ui.context)
    inspect(signature(web, "Old", ago(50), sub.LIFETIME(86400)), "alone.sig")
    (tmp_path / "data").write_bytes(b"data")
    ui.click("Choose the signed file")
    ui.pick(tmp_path / "data")
    assert "Expired signature" in ui.text()
    ui.click("As of its date")
    assert f"Good signature from {user_id('Old')}" in ui.text()
    ui.field("Date and time").setDateTime(QDateTime.fromSecsSinceEpoch(ago(60)))
    ui.qtbot.waitUntil(lambda: "Not yet signed at that time" in ui.text(), timeout=60_000)
    assert "clock" not in ui.text()


def test_a_weak_signature_is_good_only_as_legacy(ui, inspect, gpg):
    key = gpg.generate("Bob", "rsa2048")
    import_keys(ui.context, [gpg.export(key)])
    inspect(gpg("--digest-algo", "SHA1", "--clearsign", data="Hello").stdout)
    assert "Weak signature" in ui.text()
    ui.click("Check as legacy")
    assert "Good signature from an unconfirmed key" in ui.text()


def test_an_encrypted_message_before_and_after_opening(ui, inspect, gpg):
    bob, eve = (gpg.generate(user_id(name)) for name in ("Bob", "Eve"))
    import_keys(ui.context, [gpg.export(bob)])
    arguments = "-r", bob, "-r", eve, "-u", bob, "--s2k-count", "1024", "-sec", "--armor"
    window = inspect(gpg(*arguments, data="Hello", passphrase="pw").stdout)
    for expected in ("and not opened", user_id("Bob"), "which is not here", "its password", "MDC"):
        assert expected in ui.text()
    ui.shot("closed")
    ui.click("Open it")
    ui.passphrase("wrong")
    ui.passphrase("pw")
    for expected in ("Encrypted, and opened", "AES-256", "the check passed", "Good signature"):
        assert expected in ui.text()
    ui.shot("opened")
    ui.click("Show its packet")
    node = window.packets.model.node(window.packets.tree.currentIndex())
    assert (node.entry.title, node.entry.layer) == ("Signature", "the decompressed data")
    ui.shot("packets")


def test_from_a_verdict(ui, gpg):
    bob = gpg.generate(user_id("Bob"))
    import_keys(ui.context, [gpg.export(bob)])
    ui.refresh()
    ui.drop(gpg("-sca", "--s2k-count", "1024", data="Hello", passphrase="pw").stdout.decode())
    ui.passphrase("pw")
    ui.click("Inspect")
    assert "it belongs to Bob <bob@example.org>; that is not confirmed" in ui.text()
    assert "Encrypted, and opened" in ui.text()
    assert "Literal data" in ui.top.packets.report()
    ui.click("Show trust paths")
    assert "your own or as confirmed, and there is none" in ui.text()


def test_tree_and_octets_follow_each_other_and_hide_secrets(ui, web, inspect):
    cert = web.certs["Bob"]
    view = inspect(export([cert], secret=True, armor=False)[:-5]).packets
    assert "This data is damaged" in ui.text()
    key = view.model.root.children[0]
    fields = {node.field.name: node for node in key.children}
    view.tree.setCurrentIndex(view.model.index_of(fields["Created"]))
    shown = "".join(map(view.octets.digits, view.octets.marked))
    assert int(shown, 16) == cert.key.created
    digits, _ = view.octets._cells(fields["Secret key material"].field.start + 3)
    point = digits.center().toPoint()
    view.tree.expand(view.model.index_of(key))
    QTest.mouseClick(view.octets.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert view.model.node(view.tree.currentIndex()) is fields["Secret key material"]
    assert set(map(view.octets.digits, view.octets.marked)) == {"••"}
    ui.shot("damaged")
    ui.click("Show where")
    assert view.model.node(view.tree.currentIndex()).entry.title == "Signature"


@pytest.mark.parametrize("data", [b"", b"Dear diary", bytes(range(256))])
def test_what_is_not_openpgp(ui, inspect, data):
    inspect(data)
    ui.shot("junk")
    assert "No OpenPGP data was found" in ui.text()


def test_many_packets_are_grouped_and_each_can_be_reached(ui, inspect):
    names = [bytes(Packet(Tag.USER_ID, b"Name %d" % number)) for number in range(1200)]
    view = inspect(bytes(engine.person().public) + b"".join(names)).packets
    groups = view.model.root.children
    assert [each.texts[0] for each in groups[:2]] == ["Packets 1 to 500", "Packets 501 to 1000"]
    view.select_packet(b"Name 1199")
    assert view.model.node(view.tree.currentIndex()) is groups[2].children[-1]
    assert view.tree.visualRect(view.tree.currentIndex()).isValid()
    ui.shot("grouped")
    view.tree.setCurrentIndex(view.model.index_of(groups[1]))
    assert not view.octets.marked
