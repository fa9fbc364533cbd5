import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pgpgui.openpgp.text import grouped
from pgpgui.operations.keys.importing import import_keys
from pgpgui.ui.views.keylist.model import Column
from tests.support.product import own_key


def column(ui, which=Column.NAME):
    model = ui.window.browser.table.model()
    return [model.index(row, which).data() for row in range(model.rowCount())]


@pytest.fixture
def keys(ui, context, gpg):
    made = {"Zoë": own_key(context, "Zoë"), "Bob": gpg.generate("Bob <bob@example.org>")}
    old = "--faked-system-time", "20200101T000000"
    gpg(
        *old, "--quick-generate-key", "Carol <carol@example.net>", "future-default", "default", "1y"
    )
    dave = gpg.generate("Dave <dave@example.org>")
    revocation = (gpg.home / "openpgp-revocs.d" / f"{dave}.rev").read_bytes()
    gpg.add(revocation.replace(b":-----BEGIN", b"-----BEGIN"))
    import_keys(context, [gpg.export()])
    ui.refresh()
    return made


def test_own_keys_come_first_and_each_has_its_status(ui, keys):
    assert column(ui) == ["Zoë", "Bob", "Carol", "Dave"]
    assert column(ui, Column.STATUS) == ["Valid", "Valid", "Expired", "Revoked"]
    assert column(ui, Column.EXPIRES)[1:3] == ["Never", "2020-12-31"]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("My keys", ["Zoë"]),
        ("Usable", ["Zoë", "Bob"]),
        ("Expired", ["Carol"]),
        ("Revoked", ["Dave"]),
    ],
)
def test_filters(ui, keys, name, shown):
    ui.choose("Filter", name)
    assert column(ui) == shown


def test_search_finds_names_addresses_and_fingerprints(ui, keys):
    for typed, name in (("ZOË", "Zoë"), (".net", "Carol"), (grouped(keys["Bob"]), "Bob")):
        ui.fill("Search", typed)
        assert column(ui) == [name]
    ui.fill("Search", "nobody")
    assert "No key here matches." in ui.text()
    ui.click("Show all keys")
    assert len(column(ui)) == 4


def test_the_selection_survives_sorting_and_shows_its_details(ui, keys):
    ui.select(keys["Bob"])
    ui.window.browser.table.sortByColumn(Column.EMAIL, Qt.SortOrder.DescendingOrder)
    ui.settle()
    assert column(ui) == ["Zoë", "Dave", "Carol", "Bob"]
    assert [entry.fingerprint for entry in ui.shell.selection] == [keys["Bob"]]
    assert grouped(keys["Bob"][:20]) in ui.text()


def test_keys_travel_through_the_clipboard_and_by_drop(ui, context, gpg):
    alice = own_key(context)
    ui.select(alice)
    ui.action("copy-key")
    assert "PRIVATE" not in QApplication.clipboard().text()
    gpg.add(QApplication.clipboard().text())
    assert alice in [row[9] for row in gpg.colons() if row[0] == "fpr"]
    bob, carol = gpg.generate("Bob"), gpg.generate("Carol")
    QApplication.clipboard().setText(gpg.export(bob).decode())
    ui.action("import-clipboard")
    ui.drop(f"Here it is:\n\n{gpg.export(carol).decode()}\nRegards")
    assert set(ui.shell.listing.entries) == {alice, bob, carol}


def test_importing_something_else_says_so(ui, tmp_path):
    (tmp_path / "photo.jpg").write_bytes(b"\xff\xd8\xff\xe0" + bytes(100))
    ui.action("import")
    ui.pick(tmp_path / "photo.jpg")
    assert "Nothing was imported" in ui.text()


def test_a_bare_revocation_is_applied_only_after_asking(ui, keys, gpg):
    guarded = (gpg.home / "openpgp-revocs.d" / f"{keys['Bob']}.rev").read_text()
    revocation = guarded[guarded.index(":-----BEGIN") + 1 :]
    for answer, status in (("Cancel", "valid"), ("Revoke the key", "revoked")):
        ui.drop(revocation)
        assert "revokes the key of Bob" in ui.text()
        ui.click(answer)
        assert ui.shell.listing.entries[keys["Bob"]].status == status


def test_the_window_follows_a_command(ui, commands, gpg, qtbot):
    bob = gpg.generate("Bob")
    commands.keys("import", "-", data=gpg.export(bob))
    qtbot.waitUntil(lambda: bob in ui.shell.listing.entries, timeout=60_000)


def test_markup_and_controls_in_a_name_are_shown_as_they_are(ui, context, gpg):
    key = gpg.generate("<b>Eve</b> & \u202eeve <eve@example.org>")
    import_keys(context, [gpg.export(key)])
    ui.select(key)
    assert column(ui) == ["<b>Eve</b> & <U+202E>eve"]
    assert "<b>Eve</b> & <U+202E>eve" in ui.text()
    tip = ui.window.browser.table.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;Eve" in tip
    assert "\u202e" not in tip + ui.text()


@pytest.mark.parametrize(
    ("kind", "version", "algorithm"),
    [("RSA 3072", 4, "RSA"), ("Ed25519, X25519", 6, "Ed25519"), ("post-quantum", 6, "ML-DSA")],
)
def test_the_kinds_of_new_key(ui, kind, version, algorithm):
    ui.action("new-key")
    ui.click("Create")
    assert "Enter a name or an e-mail address." in ui.text()
    ui.fill("Name", "Alice")
    ui.click("More options")
    ui.choose("Kind", kind)
    assert "GnuPG" in ui.text()
    ui.click("Create")
    (key,) = (entry.summary for entry in ui.shell.listing.entries.values())
    assert (key.version, key.algorithm[: len(algorithm)]) == (version, algorithm)
    assert 1094 <= (key.expires - key.created) / 86400 <= 1097


def test_size_columns_and_settings_are_remembered(ui, context, tmp_path):
    own_key(context)
    ui.refresh()
    ui.window.resize(760, 555)
    ui.window.browser.table.setColumnWidth(Column.EMAIL, 321)
    ui.action("settings")
    ui.click("Sign what I encrypt")
    ui.click("Save")
    ui.restart()
    assert ui.window.height() == 555
    assert ui.window.browser.table.columnWidth(Column.EMAIL) == 321
    (tmp_path / "note").write_text("note")
    ui.drop(tmp_path / "note")
    assert not ui.button("Sign as").isChecked()
