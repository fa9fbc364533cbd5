"""Subkeys, OpenSSH, and a primary key that is kept offline."""

import pysequoia
import pytest
from pysequoia.packet import Tag
from PySide6.QtWidgets import QApplication

from pgpgui.openpgp.cert.ssh import openssh_line
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from tests.support.editing import (
    ALICE,
    card,
    card_menu,
    edit_in_gnupg,
    entries,
    exported,
    packets,
    rows,
    sequoia_encrypts,
    sequoia_parts,
    sequoia_verifies,
    set_date,
    ssh_type,
    year_of,
)
from tests.support.peers import status
from tests.support.product import introduce, own_key
from tests.support.systems import is_private


def add_subkey(ui, use, year=None):
    ui.tab("Subkeys")
    ui.click("Add subkey")
    ui.choose("Use", use)
    if year:
        set_date(ui, year)
    ui.shot("add-subkey")
    ui.click("Add")


def sop_with(commands, context, key, folder, *arguments, data):
    (folder / "secret").write_bytes(export_keys(context, [key], secret=True))
    return commands.sop(*arguments, folder / "secret", data=data).stdout


def test_gnupg_uses_new_subkeys_under_the_same_passphrase(ui, alice, context, gpg, tmp_path):
    key = alice(passphrase="sesame", days=None)
    add_subkey(ui, "Signing", 2050)
    ui.passphrase("sesame", "Remember")
    add_subkey(ui, "Encryption")
    add_subkey(ui, "Authentication")
    ui.shot("subkeys")
    gpg.add(exported(ui, tmp_path))
    listed = rows(gpg, "sub")
    assert [(row[11], year_of(row[6])) for row in listed] == [
        *(("e", None), ("s", 2050), ("e", None), ("a", None))
    ]
    assert all(each.is_protected for each in context.keyring.get(key).secrets)
    gpg.add(export_keys(context, [key], secret=True), "sesame")
    signed = gpg("--sign", data="hello", passphrase="sesame").stdout
    assert status(gpg("--verify", data=signed))["GOODSIG"][0] == listed[1][4]

    card_menu(ui, "Subkey: authentication", "Export for OpenSSH")
    ui.shot("ssh")
    ui.click("Copy")
    line = QApplication.clipboard().text()
    assert line == gpg("--export-ssh-key", key).stdout.decode()
    assert ssh_type(line, tmp_path) == "(ED25519)"


@pytest.mark.parametrize("profile", ["rfc9580", "rfc9980"])
def test_sequoia_uses_new_subkeys(ui, alice, context, commands, tmp_path, profile):
    key = alice(profile)
    for use in ("Signing", "Encryption", "Authentication"):
        add_subkey(ui, use)
    data = exported(ui, tmp_path)
    _, _, signing, encryption, authentication = context.keyring.get(key).keys
    assert encryption.material.post_quantum == (profile == "rfc9980")
    signed = sop_with(commands, context, key, tmp_path, "inline-sign", data="hello")
    assert sequoia_verifies(data, signed) == signing.hex
    assert encryption.fingerprint in sequoia_encrypts(data)
    flags = {p.fingerprint: s[0].key_flags for p, s in sequoia_parts(data) if p.fingerprint}
    assert flags[authentication.hex.lower()].authentication
    ui.action("export-ssh")
    ui.click("Save")
    ui.pick(tmp_path / "id.pub")
    assert ssh_type((tmp_path / "id.pub").read_text(), tmp_path) == "(ED25519)"


@pytest.mark.parametrize("algorithm", ["rsa2048", "nistp256/ecdsa", "nistp521/ecdsa"])
def test_openssh_lines_equal_gnupgs(context, gpg, algorithm):
    key = gpg.generate(ALICE)
    gpg("--quick-add-key", key, algorithm, "auth")
    import_keys(context, [gpg.export(key)])
    assert openssh_line(context.view(key)) == gpg("--export-ssh-key", key).stdout.decode()


def test_an_own_key_without_authentication_is_offered_a_subkey(ui, context):
    ui.select(own_key(context))
    ui.action("export-ssh")
    ui.click("Add subkey")
    ui.click("Add")
    ui.action("export-ssh")
    assert "ssh-ed25519 " in ui.text()


def test_someone_elses_key_without_authentication_says_so(ui, context, gpg):
    ui.select(introduce(context, gpg, "Bob"))
    ui.action("export-ssh")
    assert "no valid subkey for authentication" in ui.text()


def test_gnupg_sees_a_subkey_replaced_and_the_old_one_decrypts(
    ui, alice, context, commands, gpg, tmp_path
):
    key = alice()
    gpg.add(export_keys(context, [key]))
    encrypt = "--trust-model", "always", "-r", key, "-e"
    before = gpg(*encrypt, data="before").stdout
    ui.tab("Subkeys")
    card_menu(ui, "Subkey: encryption", "Replace")
    ui.shot("replace-subkey")
    ui.click("Replace")
    data = exported(ui, tmp_path)
    gpg.add(data)
    old, new = rows(gpg, "sub")
    assert (old[1], new[1], new[11]) == ("r", "-", "e")
    assert "revocation reason 0x01" in packets(gpg, data)
    after = gpg(*encrypt, data="after").stdout
    assert bytes.fromhex(new[4]) in after
    for message, content in ((before, b"before"), (after, b"after")):
        assert sop_with(commands, context, key, tmp_path, "decrypt", data=message) == content


def test_sequoia_sees_a_subkey_replaced_and_then_revoked(ui, alice, context, commands, tmp_path):
    key = alice("rfc9580")
    before = sequoia_encrypts(export_keys(context, [key]))
    ui.tab("Subkeys")
    card_menu(ui, "Subkey: encryption", "Replace")
    ui.click("Replace")
    _, old, new = context.keyring.get(key).keys
    after = sequoia_encrypts(exported(ui, tmp_path))
    assert (old.fingerprint in after, new.fingerprint in after) == (False, True)
    assert sop_with(commands, context, key, tmp_path, "decrypt", data=before) == b"hello"
    card_menu(ui, "Subkey: encryption", "Revoke")
    assert "Nobody can encrypt to this key" in ui.text()
    ui.click("Revoke")
    with pytest.raises(RuntimeError, match="No suitable encryption subkey"):
        sequoia_encrypts(exported(ui, tmp_path))


def test_gnupg_sees_a_subkeys_expiry_and_revocation(ui, alice, gpg, tmp_path):
    alice(days=None)
    add_subkey(ui, "Signing")
    card_menu(ui, "Subkey: signing", "Change expiry")
    set_date(ui, 2060)
    ui.click("Save")
    card_menu(ui, "Subkey: encryption", "Revoke")
    ui.choose("Reason", "compromised")
    ui.click("Revoke")
    data = exported(ui, tmp_path)
    gpg.add(data)
    assert [(row[1], row[11], year_of(row[6])) for row in rows(gpg, "sub")] == [
        ("r", "e", None),
        ("-", "s", 2060),
    ]
    assert "revocation reason 0x02" in packets(gpg, data)
    assert "Revoke…" not in entries(ui, "Subkey: encryption")


def export_subkeys(ui, context, key, folder):
    add_subkey(ui, "Signing")
    ui.action("export-subkeys")
    ui.shot("export-subkeys")
    ui.click("Export")
    ui.pick(folder / "subkeys.asc")
    assert is_private(folder / "subkeys.asc")
    return (folder / "subkeys.asc").read_bytes()


def test_gnupg_signs_with_exported_subkeys_and_has_no_primary(ui, alice, context, gpg, tmp_path):
    gpg.add(export_subkeys(ui, context, alice(), tmp_path))
    listed = [row for row in gpg.colons("--list-secret-keys") if row[0] in ("sec", "ssb")]
    assert [row[14] for row in listed] == ["#", "+", "+"]
    assert "GOODSIG" in status(gpg("--verify", data=gpg("--sign", data="hello").stdout))


def test_v6_subkeys_work_alone_until_the_primary_comes_back(ui, alice, context, commands, tmp_path):
    key = alice("rfc9580")
    data = export_subkeys(ui, context, key, tmp_path)
    tags = [each.tag for each in pysequoia.packet.PacketPile.from_bytes(data) if each.fingerprint]
    assert tags == [Tag.PublicKey, Tag.SecretSubkey, Tag.SecretSubkey]
    message = sequoia_encrypts(data)
    decryptor = pysequoia.Tsk.from_bytes(data).decryptor()
    assert pysequoia.decrypt(message, decryptor).bytes == b"hello"
    whole = export_keys(context, [key], secret=True)
    delete_keys(context, [key], secret=True)
    ui.drop(tmp_path / "subkeys.asc")
    ui.click("Import")
    assert "Only its subkeys are here" in ui.text()
    assert sequoia_verifies(
        data, sop_with(commands, context, key, tmp_path, "inline-sign", data="")
    )
    ui.action("change-expiry")
    assert "kept offline" in ui.text()
    ui.click("Close")
    ui.drop(whole.decode())
    ui.click("Import")
    ui.action("change-expiry")
    ui.click("Save")
    assert "The key now expires on" in ui.text()


def test_subkeys_from_gnupg_show_here_and_edits_need_the_primary(
    ui, context, commands, gpg, tmp_path
):
    past = "--faked-system-time", "20200101T120000"
    key = gpg.generate(ALICE, options=past)
    gpg(*past, "--quick-add-key", key, "ed25519", "sign", "20450615T120000")
    gpg(*past, "--quick-add-key", key, "nistp256/ecdsa", "auth", "20210615T120000")
    edit_in_gnupg(gpg, key, "key 1", "revkey", "y", "2", "New laptop", "", "y", options=past)
    (tmp_path / "subkeys.gpg").write_bytes(gpg("--export-secret-subkeys", key).stdout)
    ui.drop(tmp_path / "subkeys.gpg")
    ui.click("Import")
    ui.tab("Subkeys")
    ui.shot("subkeys-offline")
    for name, *words in (
        ("Primary key: confirming, signing", "Valid", "Secret is not here", "Expires: Never"),
        ("Subkey: signing", "Valid", "Ed25519", "Expires: 2045-06-1"),
        ("Subkey: authentication", "Expired", "ECDSA NIST P-256", "Expires: 2021-06-1"),
        ("Subkey: encryption", "Revoked", "It was replaced. The revocation says: “New laptop”"),
    ):
        assert [each for each in words if each not in ui.text(card(ui, name))] == []
    signing = rows(gpg, "fpr")[2][9]
    assert signing in "".join(ui.text(card(ui, "Subkey: signing")).split())
    signed = sop_with(commands, context, key, tmp_path, "inline-sign", data="hello")
    assert status(gpg("--verify", data=signed))["VALIDSIG"][0] == signing
    for action in ("add-user-id", "add-photo", "add-subkey", "name-revoker", "revoke-key"):
        ui.action(action)
        assert "primary key, which is kept offline" in ui.text()
        ui.shot("offline")
        ui.click("Close")
