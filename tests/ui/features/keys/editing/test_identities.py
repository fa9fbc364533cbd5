"""User IDs, photos, preferences and notations."""

import random

import pysequoia
import pytest
from pysequoia.packet import SignatureType, Tag
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from pgpgui.openpgp.cert.edit.identities import add_identity
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.ui.features.keys.editing.photos import scaled_down, thumbnail
from tests.support.editing import (
    ALICE,
    adopt,
    card,
    card_menu,
    edit_in_gnupg,
    entries,
    exported,
    packets,
    rows,
    sequoia_parts,
    sequoia_user_ids,
)

WORK = "Alice <alice@work.example>"


def add_work_address(ui, *, primary=False):
    ui.tab("User IDs")
    ui.click("Add user ID")
    ui.fill("E-mail", "alice@work.example")
    if primary:
        ui.click("Make it the primary")
    ui.shot("add-user-id")
    ui.click("Add")


def revoke_work_address(ui):
    card_menu(ui, WORK, "Revoke", right_click=True)
    ui.fill("Comment", "Left the job")
    ui.shot("revoke-user-id")
    ui.click("Revoke")


def states(gpg, data):
    gpg.add(data)
    return [(row[9], row[1]) for row in rows(gpg, "uid")]


@pytest.fixture
def picture(tmp_path):
    """Noise, which JPEG compresses worst."""
    image = QImage(random.Random(1).randbytes(900 * 600 * 3), 900, 600, QImage.Format.Format_RGB888)
    image.setText("Place", "a secret place")
    image.save(str(tmp_path / "me.png"))
    return tmp_path / "me.png"


def test_gnupg_sees_a_user_id_added_made_primary_revoked_and_used_again(ui, alice, gpg, tmp_path):
    alice()
    add_work_address(ui)
    assert states(gpg, exported(ui, tmp_path)) == [(ALICE, "-"), (WORK, "-")]
    card_menu(ui, WORK, "Make primary")
    assert states(gpg, exported(ui, tmp_path)) == [(WORK, "-"), (ALICE, "-")]
    assert "Primary" in ui.text(card(ui, WORK))
    revoke_work_address(ui)
    ui.shot("user-ids")
    data = exported(ui, tmp_path)
    assert states(gpg, data) == [(ALICE, "-"), (WORK, "r")]
    assert "revocation reason 0x20 (Left the job)" in packets(gpg, data)
    card_menu(ui, WORK, "Use again")
    assert states(gpg, exported(ui, tmp_path)) == [(ALICE, "-"), (WORK, "-")]


def test_sequoia_sees_a_user_id_added_made_primary_and_revoked(ui, alice, tmp_path):
    def marked(data):
        return [
            p.user_id for p, said in sequoia_parts(data) if p.user_id and said[0].primary_userid
        ]

    alice("rfc9580")
    add_work_address(ui)
    data = exported(ui, tmp_path)
    assert (sequoia_user_ids(data), marked(data)) == ([ALICE, WORK], [ALICE])
    card_menu(ui, WORK, "Make primary")
    assert marked(exported(ui, tmp_path)) == [WORK]
    revoke_work_address(ui)
    assert sequoia_user_ids(exported(ui, tmp_path)) == [ALICE]


def test_a_new_user_id_does_not_displace_an_unmarked_primary_one(ui, context, gpg, tmp_path):
    key = gpg.generate(ALICE, options=("--faked-system-time", "20200101T000000"))
    adopt(context, gpg, key)
    ui.select(key)
    add_work_address(ui)
    assert [name for name, _ in states(gpg, exported(ui, tmp_path))] == [ALICE, WORK]


@pytest.mark.parametrize("profile", ["default", "rfc9580"])
def test_a_user_id_is_removed_but_never_the_last(ui, alice, context, gpg, profile):
    key = alice(profile)
    add_work_address(ui, primary=True)
    card_menu(ui, WORK, "Remove")
    ui.click("Remove")
    data = export_keys(context, [key])
    if profile == "default":
        assert states(gpg, data) == [(ALICE, "-")]
    assert sequoia_user_ids(data) == [ALICE]
    for entry in ("Remove", "Revoke"):
        card_menu(ui, ALICE, entry)
        assert "only user ID" in ui.text()
        ui.click("Close")
    assert export_keys(context, [key]) == data


def test_a_user_id_that_is_there_or_malformed_is_refused(ui, alice):
    alice()
    ui.action("add-user-id")
    for address, problem in (("alice@example.org", "already has"), ("alice", "should look like")):
        ui.fill("E-mail", address)
        ui.click("Add")
        assert problem in ui.text()


def add_photo(ui, picture):
    ui.tab("User IDs")
    ui.click("Add photo")
    ui.pick(picture)
    ui.shot("add-photo")
    ui.click("Add")
    assert ui.field("The photo").pixmap().width() == 120


def test_gnupg_sees_a_photo_added_small_and_revoked(ui, alice, gpg, picture, tmp_path):
    alice()
    add_photo(ui, picture)
    ui.shot("photo")
    gpg.add(exported(ui, tmp_path))
    gpg("--attribute-file", tmp_path / "attribute", "--list-keys")
    jpeg = (tmp_path / "attribute").read_bytes()[16:]
    image = QImage.fromData(jpeg)
    assert (image.width(), image.height()) == (240, 160)
    assert len(jpeg) <= 16 << 10
    assert b"secret place" not in jpeg
    assert [row[1] for row in rows(gpg, "uat")] == ["-"]
    card_menu(ui, "Photo", "Revoke")
    ui.click("Revoke")
    gpg.add(exported(ui, tmp_path))
    assert [row[1] for row in rows(gpg, "uat")] == ["r"]


def test_sequoia_sees_a_photo_added_and_revoked(ui, alice, picture, tmp_path):
    alice("rfc9580")
    add_photo(ui, picture)
    card_menu(ui, "Photo", "Revoke")
    ui.click("Revoke")
    (said,) = (s for p, s in sequoia_parts(exported(ui, tmp_path)) if p.tag == Tag.UserAttribute)
    assert [each.signature_type for each in said] == [
        SignatureType.CertificationRevocation,
        SignatureType.PositiveCertification,
    ]


def test_a_file_that_is_no_picture_is_explained(ui, alice, tmp_path):
    alice()
    (tmp_path / "me.jpg").write_text("not a picture")
    ui.action("add-photo")
    ui.pick(tmp_path / "me.jpg")
    assert "“me.jpg” is not a picture" in ui.text()


def test_a_strangers_photo_is_decoded_only_as_a_modest_jpeg(ui, alice, context, picture):
    jpeg = scaled_down(context, picture)
    at = jpeg.index(b"\xff\xc0") + 5
    huge = jpeg[:at] + (60000).to_bytes(2) * 2 + jpeg[at + 4 :]
    assert thumbnail(jpeg) is not None
    for bad in (huge, picture.read_bytes(), b"", jpeg + b"\xff\xda" * 100):
        assert thumbnail(bad) is None
    key = alice()
    edit_key(context, key, lambda edit: add_identity(edit, Identity.photo(huge)))
    ui.select(key)
    ui.tab("User IDs")
    assert "damaged or too large" in ui.text(card(ui, "Photo"))


def set_preferences(ui, name):
    card_menu(ui, name, "Preferences")
    ciphers = ui.field("Ciphers")
    ciphers.item(1).setCheckState(Qt.CheckState.Unchecked)
    ui.click("Ciphers: move down")
    ui.click("Ciphers: move down")
    ui.fill("Key server", "hkps://keys.example.org")
    ui.fill("Notations", "proof")
    ui.click("Save")
    assert "Write each notation" in ui.text()
    ui.fill("Notations", "proof@example.org=https://example.org/ä\nroom@example.org = 12\n")
    ui.shot("preferences")
    ui.click("Save")


def test_gnupg_sees_the_preferences_of_each_user_id(ui, alice, gpg, tmp_path):
    key = alice()
    add_work_address(ui)
    set_preferences(ui, WORK)
    ui.click("Preferred algorithms", card(ui, WORK))
    assert "Ciphers: AES-128, AES-256\n" in ui.text(card(ui, WORK))
    gpg.add(exported(ui, tmp_path))
    shown = gpg("--with-colons", "--command-fd", "0", "--edit-key", key, data="quit\n").stdout
    listed = [line.split(":") for line in shown.decode().splitlines() if line.startswith("uid")]
    assert [(row[9], row[12].split(" H")[0]) for row in listed] == [
        (ALICE, "S9 S8 S7"),
        (WORK, "S7 S9"),
    ]
    options = "show-notations,show-keyserver-urls"
    checked = gpg("--display-charset", "utf-8", "--list-options", options, "--check-sigs").stdout
    work = checked.decode().partition(WORK)[2]
    for line in ("keyserver: hkps://keys.example.org", "room@example.org=12", "example.org/ä"):
        assert line in work


def test_sequoia_sees_notations_and_follows_the_preferences(ui, alice, tmp_path):
    alice("rfc9580")
    ui.tab("User IDs")
    set_preferences(ui, ALICE)
    data = exported(ui, tmp_path)
    (user_id,) = pysequoia.Cert.from_bytes(data).user_ids
    assert [(each.key, each.value) for each in user_id.notations] == [
        ("proof@example.org", "https://example.org/ä"),
        ("room@example.org", "12"),
    ]
    for _, said in sequoia_parts(data)[:2]:
        assert b"\x03\x0b\x07\x09" in said[0].body
        assert b"hkps://keys.example.org" in said[0].body


def test_user_ids_edited_in_gnupg_show_here(ui, context, gpg, picture, tmp_path):
    key = gpg.generate(ALICE, options=("--faked-system-time", "20200101T000000"))
    gpg("--faked-system-time", "20200102T000000", "--quick-add-uid", key, WORK)
    gpg("--faked-system-time", "20200103T000000", "--quick-add-uid", key, "<b>Old</b>")
    gpg("--quick-revoke-uid", key, "<b>Old</b>")
    gpg("--faked-system-time", "20200104T000000", "--quick-set-primary-uid", key, ALICE)
    (tmp_path / "me.jpg").write_bytes(scaled_down(context, picture))
    changes = (
        ("uid 1", "setpref AES192 SHA384 ZIP", "y"),
        ("uid 1", "keyserver hkps://keys.example.org"),
        ("uid 1", "notation room@example.org=12"),
        ("addphoto", str(tmp_path / "me.jpg"), "y"),
    )
    for day, answers in enumerate(changes, 5):
        edit_in_gnupg(gpg, key, *answers, options=("--faked-system-time", f"2020010{day}T000000"))
    import_keys(context, [gpg.export(key)])
    ui.select(key)
    ui.tab("User IDs")
    ui.shot("user-ids-of-another")
    assert "Ciphers" not in ui.text()
    ui.click("Preferred algorithms", card(ui, ALICE))
    ui.shot("user-ids-unfolded")
    shown = ui.text(card(ui, ALICE)).splitlines()
    assert shown[1:] == [
        *("Not confirmed", "Primary", "Key server: hkps://keys.example.org", "room@example.org=12"),
        *("Ciphers: AES-192", "Hashes: SHA384", "Compression: ZIP"),
    ]
    assert "Primary" not in ui.text(card(ui, WORK))
    assert "no longer valid" in ui.text(card(ui, "<b>Old</b>"))
    assert ui.field("The photo").pixmap().width() == 120
    assert entries(ui, WORK) == ["Remove from this keyring…"]
