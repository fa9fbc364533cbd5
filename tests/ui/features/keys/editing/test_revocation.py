"""Revoking keys: now, by a certificate, and as a designated revoker."""

import pysequoia
import pytest
from PySide6.QtCore import Qt

from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from tests.support.editing import (
    ALICE,
    adopt,
    edit_in_gnupg,
    exported,
    packets,
    rows,
    sequoia_verifies,
)
from tests.support.peers import Gpg, run
from tests.support.product import own_key
from tests.support.systems import is_private

BOB = "Bob <bob@example.org>"
PAST = "--faked-system-time", "20200101T120000"


def revoke(ui, reason):
    ui.choose("Reason", reason)
    ui.fill("Comment", "Goodbye")
    ui.shot("revoke-key")
    ui.click("Revoke")


def gnupg_state(gpg, key):
    return rows(gpg, "pub", "--list-keys", key)[0][1]


@pytest.mark.parametrize(
    ("reason", "code"), [("no longer used", 3), ("replaced", 1), ("compromised", 2), ("No reas", 0)]
)
def test_the_reason_decides_whether_older_signatures_stay_good(
    ui, context, commands, gpg, tmp_path, reason, code
):
    key = gpg.generate(ALICE, options=PAST)
    signed = gpg("--faked-system-time", "20210101T120000", "--sign", data="hello").stdout
    adopt(context, gpg, key)
    ui.select(key)
    ui.action("revoke-key")
    revoke(ui, reason)
    data = exported(ui, tmp_path)
    gpg.add(data)
    assert gnupg_state(gpg, key) == "r"
    assert f"revocation reason 0x0{code} (Goodbye)" in packets(gpg, data)
    (tmp_path / "cert").write_bytes(data)
    ours = commands.sop("inline-verify", tmp_path / "cert", data=signed, check=False)
    is_soft = code in (1, 3)
    assert (ours.returncode == 0, bool(sequoia_verifies(data, signed))) == (is_soft, is_soft)


def test_a_retired_v6_key_can_only_be_revoked_again_as_compromised(ui, alice, context, tmp_path):
    key = alice("rfc9580")
    ui.action("revoke-key")
    revoke(ui, "no longer used")
    assert pysequoia.Cert.from_bytes(exported(ui, tmp_path)).is_revoked
    ui.action("change-expiry")
    assert "can no longer be changed" in ui.text()
    ui.click("Close")
    ui.action("revoke-key")
    assert ui.field("Reason").count() == 2
    revoke(ui, "compromised")
    assert context.view(key).primary.revocation.is_hard


@pytest.mark.parametrize("profile", ["default", "rfc9580"])
def test_the_certificate_made_with_a_key_needs_no_passphrase(
    ui, alice, context, gpg, tmp_path, profile
):
    key, path = alice(profile, passphrase="forgotten"), tmp_path / "revocation.asc"
    ui.action("save-revocation")
    ui.shot("save-revocation")
    ui.click("Save")
    ui.pick(path)
    assert is_private(path)
    public = export_keys(context, [key])
    judged = pysequoia.Cert.from_bytes(public)
    assert not judged.is_revoked
    if profile == "default":
        gpg.add(public)
        gpg.add(path.read_bytes())
        assert gnupg_state(gpg, key) == "r"
    else:
        assert judged.merge(pysequoia.Cert.from_file(str(path))).is_revoked
    ui.drop(path)
    assert "Revoke this key?" in ui.text()
    ui.click("Cancel")
    assert export_keys(context, [key]) == public
    ui.action("revoke-key")
    ui.shot("revoke-protected")
    ui.click("I have lost the passphrase")
    ui.click("Revoke the key")
    assert pysequoia.Cert.from_bytes(exported(ui, tmp_path, "Export the revoked key")).is_revoked


def test_an_imported_key_gets_a_certificate_when_asked(ui, context, gpg, tmp_path):
    key = gpg.generate(ALICE, options=PAST)
    adopt(context, gpg, key)
    ui.select(key)
    ui.action("save-revocation")
    ui.click("Save")
    ui.pick(tmp_path / "revocation.asc")
    assert context.view(key).status == "valid"
    gpg("--import", tmp_path / "revocation.asc")
    assert gnupg_state(gpg, key) == "r"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_gnupgs_guarded_file_works_only_in_the_window(ui, context, commands, gpg, encoding):
    key = gpg.generate(ALICE)
    path = gpg.home / "openpgp-revocs.d" / f"{key}.rev"
    path.write_text(path.read_text(), encoding, newline="\r\n" if encoding == "utf-16" else "\n")
    ui.drop(path)
    assert f"import the key {key} first" in ui.text()
    ui.click("Close")
    import_keys(context, [gpg.export(key)])
    refused = commands.keys("import", path, check=False)
    assert refused.returncode == 1
    assert b"open the file in the pgpgui window" in refused.stderr
    assert commands.sop("dearmor", data=path.read_bytes(), check=False).returncode == 41
    ui.drop(path)
    ui.shot("guarded")
    assert ALICE in ui.text()
    ui.qtbot.keyClick(ui.top, Qt.Key.Key_Return)
    ui.settle()
    assert (ui.top, context.view(key).status) == (ui.window, "valid")
    ui.drop(path)
    ui.click("Revoke the key")
    assert context.view(key).status == "revoked"


def name_bob(ui, *boxes):
    ui.action("name-revoker")
    ui.click("Name as revoker")
    assert "Choose the revoker" in ui.text()
    ui.fill("Revoker", "bob")
    ui.press("Revoker", Qt.Key.Key_Return)
    for box in boxes:
        ui.click(box)
    ui.shot("name-revoker")
    ui.click("Name as revoker")


def designated_revocation(gpg, key):
    """GnuPG refuses this in batch mode."""
    options = "--homedir", gpg.home, "--no-tty", "--command-fd", "0", "--passphrase", ""
    return run(gpg.program, *options, "--desig-revoke", key, data="y\n1\nStolen\n\ny\n").stdout


@pytest.mark.parametrize("sensitive", [False, True])
def test_gnupg_revokes_as_the_revoker_named_here(ui, alice, context, gpg, tmp_path, sensitive):
    bob = gpg.generate(BOB, options=PAST)
    import_keys(context, [gpg.export(bob)])
    key = alice()
    name_bob(ui, *["Keep it private"] * sensitive)
    ui.shot("revokers")
    if sensitive:
        gpg.add(export_keys(context, [key]))
        assert rows(gpg, "rvk") == []
    gpg.add(exported(ui, tmp_path, "Save a copy" if sensitive else "Export…"))
    assert [(row[9], row[10]) for row in rows(gpg, "rvk")] == [(bob, "c0s" if sensitive else "80")]
    assert int(rows(gpg, "pub", "--list-keys", key)[0][6]) == context.view(key).primary.expires

    (revoked,) = read_certs([designated_revocation(gpg, key)])
    (bare,) = (each for each in revoked.primary.signatures if each.type == 0x20)
    (tmp_path / "bare.gpg").write_bytes(bytes(bare))
    ui.drop(tmp_path / "bare.gpg")
    assert f"revokes the key of {ALICE}" in ui.text()
    ui.click("Revoke the key")
    assert "It was compromised. The revocation says: “Stolen”" in ui.text()
    with Gpg() as carol:
        carol.add(gpg.export(bob) + export_keys(context, [key]))
        assert gnupg_state(carol, key) == "r"


def test_revoking_here_as_the_revoker_named_in_gnupg(ui, context, gpg, tmp_path):
    key = gpg.generate(ALICE, options=PAST)
    bob = own_key(context, "Bob")
    gpg.add(export_keys(context, [bob]))
    edit_in_gnupg(gpg, key, "addrevoker", bob, "y")
    ui.drop(gpg.export(key).decode())
    assert f"Can also be revoked by\n{BOB}" in ui.text()
    ui.click("Revoke as its revoker")
    revoke(ui, "compromised")
    data = exported(ui, tmp_path)
    gpg.add(data)
    assert gnupg_state(gpg, key) == "r"

    delete_keys(context, [bob], secret=True)
    ui.select(key)
    assert f"Checking it needs the key {bob}" in ui.text()


def test_a_v6_key_has_no_designated_revokers(ui, alice):
    alice("rfc9580")
    ui.action("name-revoker")
    assert "Version 6 keys have no designated revokers" in ui.text()
