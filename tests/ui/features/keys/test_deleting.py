"""Deleting by clicking."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.keyrings import furnish, secret_pieces, traces


def test_public_keys_go_after_one_question_and_enter_cancels(ui, context):
    alice, bob, carol = furnish(context)
    ui.select(bob, carol)
    ui.action("delete")
    QTest.keyClick(ui.top, Qt.Key.Key_Return)
    ui.settle()
    assert len(ui.shell.listing.entries) == 3
    ui.action("delete")
    assert "leaves these groups: Choir" in ui.text()
    assert "unreadable" not in ui.text()
    ui.shot("delete-public")
    ui.click("Delete")
    assert set(ui.shell.listing.entries) == {alice}


def test_a_secret_key_is_backed_up_first_and_leaves_no_trace(ui, context, gpg, tmp_path):
    alice, _, _ = furnish(context)
    pieces = secret_pieces(context.keyring.get(alice))
    ui.select(alice)
    ui.action("delete")
    assert "becomes unreadable" in ui.text()
    ui.click("Delete")
    assert "Back up first, or tick" in ui.text()
    ui.shot("delete-secret")
    ui.click("Back up first")
    ui.click("Plain secret key")
    ui.click("Save")
    ui.pick(tmp_path / "alice.asc")
    assert "Make sure that you still have that backup" in ui.text()
    assert traces(context.keyring.home, pieces)
    ui.click("Delete")
    assert alice not in ui.shell.listing.entries
    assert not traces(context.keyring.home, pieces)
    gpg("--import", tmp_path / "alice.asc")
    assert gpg("-u", alice, "--sign", data=b"text").stdout


def test_only_the_secret_part_goes_if_asked(ui, context):
    alice, bob, carol = furnish(context)
    ui.select(alice, bob)
    ui.action("delete")
    ui.click("Keep the public key")
    ui.click("Delete without a backup")
    ui.shot("delete-several")
    ui.click("Delete")
    assert (set(ui.shell.listing.entries), ui.shell.listing.own) == ({alice, carol}, [])
