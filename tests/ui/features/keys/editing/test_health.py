"""What the overview finds wrong with a key, and the repairs."""

import pytest

from pgpgui.openpgp.cert.generate import sign_part
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.store.fields import BACKED_UP
from tests.support.editing import (
    ALICE,
    adopt,
    exported,
    old_key,
    packets,
    rows,
    sequoia_encrypts,
    sequoia_verifies,
)
from tests.support.peers import Gpg, status

PAST = "--faked-system-time", "20200101T120000"


def mark_backed_up(ui, key):
    with ui.context.keyring.writing() as store:
        store.set_mark(key, BACKED_UP, ui.context.now())
    ui.select(key)


def test_an_old_key_is_repaired_click_by_click(ui, context, gpg, gpg1, tmp_path):
    subkey = "Subkey-Type: RSA", "Subkey-Length: 1024", "Subkey-Usage: encrypt"
    key = old_key(gpg1, context, passphrase="old", more=subkey)
    with pytest.raises(RuntimeError):
        sequoia_encrypts(gpg1.export(key))
    ui.select(key)
    ui.shot("health")
    for words in ("self-signed with SHA-1", "small key (RSA 1024)", "preferences are old"):
        assert words in ui.text()
    ui.click("Sign it again")
    ui.passphrase("old", "Remember")
    for repair in ("Replace the subkey", "Update them", "Protect it better"):
        ui.click(repair)
    mark_backed_up(ui, key)
    assert "Nothing is wrong with this key" in ui.text()

    data = export_keys(context, [key])
    assert sequoia_encrypts(data)
    gpg("--weak-digest", "SHA1", "--import", data=data)
    assert [(row[1], row[2]) for row in rows(gpg, "sub")] == [("r", "1024"), ("-", "3072")]
    minimal = packets(gpg, gpg("--export-options", "export-minimal", "--export").stdout)
    assert "(pref-sym-algos: 9 8 7)" in minimal
    assert "(pref-hash-algos: 10 9 8)" in minimal
    secret = export_keys(context, [key], secret=True)
    assert packets(gpg, secret).count("algo: 9, SHA1 protection, hash: 8") == 3
    gpg.add(secret, "old")
    assert "SIG_CREATED" in status(gpg("--sign", data="hello", passphrase="old"))


def test_a_small_primary_key_has_no_repair_and_anothers_key_no_buttons(ui, context, gpg1):
    key = old_key(gpg1, context, algorithm="DSA", bits=1024)
    ui.select(key)
    assert "The primary key is weak. It is a small key (DSA 1024). Only a new key" in ui.text()
    assert ui.button("Make a new key")
    with context.keyring.writing() as store:
        store.put(store.get(key).without_secrets(), context.now())
    ui.select(key)
    assert "self-signed with SHA-1" in ui.text()
    assert "no backup" not in ui.text()
    with pytest.raises(AssertionError, match="no button"):
        ui.button("Sign it again")


def test_an_expired_encryption_subkey_is_renewed(ui, context, gpg, tmp_path):
    key = gpg.generate(ALICE, "ed25519", options=PAST)
    gpg(*PAST, "--quick-add-key", key, "cv25519", "encr", "20210615T120000")
    adopt(context, gpg, key)
    ui.select(key)
    assert "expired on 2021-06-15" in ui.text()
    ui.click("Renew the subkey")
    gpg.add(exported(ui, tmp_path))
    assert gpg("-r", key, "-e", data="hello").stdout


def test_a_missing_encryption_subkey_is_added(ui, context, gpg, tmp_path):
    key = gpg.generate(ALICE, "ed25519", options=PAST)
    adopt(context, gpg, key)
    ui.select(key)
    ui.click("Add one")
    gpg.add(exported(ui, tmp_path))
    assert gpg("-r", key, "-e", data="hello").stdout


def test_an_expired_v6_key_is_renewed(ui, alice, tmp_path):
    alice("rfc9580", days=-2)
    ui.click("Renew for three years")
    assert sequoia_encrypts(exported(ui, tmp_path))


def test_a_signing_subkey_that_never_signed_back_does_so(ui, context, gpg, tmp_path):
    key = gpg.generate(ALICE, options=PAST)
    with Gpg() as other:
        other.add(gpg.export(key, secret=True))
        other(*PAST, "--quick-add-key", key, "rsa2048", "sign")
        signed = other("--sign", data="hello").stdout
        adopt(context, other, key)
    cert = context.keyring.get(key)
    binding, signer = cert.subkeys[-1].signatures[0], cert.secrets[0].unlock()
    flags = [sub.KEY_FLAGS(sub.KeyFlags.SIGN)]
    bare = sign_part(cert, signer, binding.type, cert.keys[-1], binding.created + 1, flags)
    import_keys(context, [bytes(cert.adding(bare, cert.keys[-1]))])
    with context.keyring.writing() as store:
        store.put(store.get(key).keeping(lambda each: each != binding), context.now())
    assert not sequoia_verifies(export_keys(context, [key]), signed)
    ui.select(key)
    ui.click("Sign the subkey")
    gpg.add(exported(ui, tmp_path))
    assert "GOODSIG" in status(gpg("--verify", data=signed))


def test_no_backup_is_listed_until_there_is_one(ui, alice):
    key = alice()
    assert "The secret key has no backup" in ui.text()
    ui.click("Back up…", ui.field("Overview"))
    assert "back" in ui.top.windowTitle().lower()
    ui.click("Cancel")
    mark_backed_up(ui, key)
    assert "The secret key has no backup" not in ui.text()
