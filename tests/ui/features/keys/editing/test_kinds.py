"""Each kind of new key and subkey, made in the window and judged by other programs."""

from functools import partial

import pysequoia
import pytest
from PySide6.QtWidgets import QApplication

from pgpgui.openpgp.cert.edit import subkeys
from pgpgui.openpgp.cert.edit.identities import add_identity
from pgpgui.openpgp.cert.generate import Profile
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.subpackets import KeyFlags, Reason, ReasonCode
from pgpgui.operations.keys.creating import NewKey, create_key
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.keys.exporting import export_keys
from tests.support.editing import card, rows, sequoia_encrypts, sequoia_verifies
from tests.support.peers import Gpg, need_program, run, status
from tests.support.product import answering
from tests.support.sop import Sop

# What GnuPG lists as the size and the curve.
FOR_GNUPG = {
    "RSA 2048": ("2048", ""),
    "RSA 3072": ("3072", ""),
    "RSA 4096": ("4096", ""),
    "NIST P-256": ("256", "nistp256"),
    "NIST P-384": ("384", "nistp384"),
    "NIST P-521": ("521", "nistp521"),
    "brainpoolP256r1": ("256", "brainpoolP256r1"),
    "brainpoolP384r1": ("384", "brainpoolP384r1"),
    "brainpoolP512r1": ("512", "brainpoolP512r1"),
}


@pytest.fixture
def sop(tmp_path):
    return Sop(tmp_path)


def create(ui, kind, *, only_certifies=False):
    """Returns its fingerprint, and what the dialog said."""
    ui.action("new-key")
    ui.fill("Name", "Alice")
    ui.shot("new-key-folded")
    assert "GnuPG" not in ui.text()
    ui.click("More options")
    ui.choose("Kind", kind)
    if only_certifies:
        ui.click("The primary key only certifies")
    ui.shot("new-key-options")
    said = ui.text()
    ui.click("Create")
    (key,) = ui.shell.listing.entries
    return key, said


def add_subkey(ui, use, kind):
    """Returns what the dialog said."""
    ui.action("add-subkey")
    ui.click("More options")
    ui.choose("Algorithm", kind)
    ui.choose("Use", use)
    ui.shot("subkey-options")
    said = ui.text()
    ui.click("Add")
    return said


def halves(context, key):
    return export_keys(context, [key], secret=True), export_keys(context, [key])


def exchange_with_gnupg(sop, gpg, context, key):
    """Returns the fingerprint of the part that signed."""
    secret, cert = halves(context, key)
    gpg.add(cert)
    theirs = gpg("--trust-model", "always", "-e", "-r", key, data="hello").stdout
    assert sop("decrypt", secret, data=theirs) == b"hello"
    signer = status(gpg("--verify", data=sop("inline-sign", secret, data=b"hello")))["VALIDSIG"][0]
    gpg.add(secret)
    assert gpg("--decrypt", data=sop("encrypt", cert, data=b"hello")).stdout == b"hello"
    assert sop("inline-verify", cert, data=gpg("--sign", data="hello").stdout) == b"hello"
    return signer


def exchange_with_sequoia(sop, context, key):
    secret, cert = halves(context, key)
    theirs = pysequoia.Tsk.from_bytes(secret)
    assert sop("decrypt", secret, data=sequoia_encrypts(cert)) == b"hello"
    ours = sop("encrypt", cert, data=b"hello")
    assert pysequoia.decrypt(ours, theirs.decryptor()).bytes == b"hello"
    assert sop("inline-verify", cert, data=pysequoia.sign(theirs.signer(), b"hello")) == b"hello"
    return sequoia_verifies(cert, sop("inline-sign", secret, data=b"hello"))


@pytest.mark.parametrize("kind", FOR_GNUPG)
def test_other_programs_use_a_new_key(ui, context, gpg, sop, kind):
    key, said = create(ui, kind)
    assert "GnuPG cannot" not in said
    assert exchange_with_gnupg(sop, gpg, context, key) == key
    listed = rows(gpg, "pub") + rows(gpg, "sub")
    assert [(row[2], row[16]) for row in listed] == [FOR_GNUPG[kind]] * 2
    secret, cert = halves(context, key)
    ours = sop("encrypt", "--sign-with", secret, cert, data=b"hello")
    done = run(need_program("rnp"), "--keyfile", sop.file(secret), "-d", "--output", "-", data=ours)
    assert (done.stdout, b"Good signature" in done.stderr) == (b"hello", True)
    if not kind.startswith("brainpool"):
        assert exchange_with_sequoia(sop, context, key) == key


@pytest.mark.parametrize("kind", ["RSA 2048", "RSA 4096"])
def test_gnupg_1_uses_a_new_rsa_key(context, sop, kind):
    key = create_key(context, NewKey("Alice", "", "", None, Profile(4, kind)))
    with Gpg("gpg1") as gpg1:
        assert exchange_with_gnupg(sop, gpg1, context, key) == key


@pytest.mark.parametrize("kind", FOR_GNUPG)
def test_gnupg_uses_new_subkeys(ui, alice, context, gpg, sop, kind):
    key = alice()
    for use in ("Signing", "Encryption"):
        add_subkey(ui, use, kind)
    assert exchange_with_gnupg(sop, gpg, context, key) == context.keyring.get(key).keys[2].hex
    listed = [(row[11], row[2], row[16]) for row in rows(gpg, "sub")[1:]]
    assert listed == [(use, *FOR_GNUPG[kind]) for use in "se"]


@pytest.mark.parametrize("only_certifies", [False, True])
def test_sequoia_uses_a_new_ed448_key_and_gnupg_cannot(ui, context, gpg, sop, only_certifies):
    key, said = create(ui, "Ed448", only_certifies=only_certifies)
    assert "GnuPG cannot" in said
    keys = context.keyring.get(key).keys
    assert [each.material.name for each in keys[:2]] == ["Ed448", "X448"]
    assert exchange_with_sequoia(sop, context, key) == keys[2 if only_certifies else 0].hex
    gpg("--import", data=export_keys(context, [key]), check=False)
    assert rows(gpg, "pub") == []


@pytest.mark.parametrize(
    ("profile", "kind"),
    [("default", "Ed448"), ("rfc9580", "Ed448"), ("rfc9580", "P-384"), ("rfc9580", "RSA 3072")],
)
def test_sequoia_uses_subkeys_that_gnupg_cannot(ui, alice, context, sop, profile, kind):
    key = alice(profile)
    for use in ("Signing", "Encryption"):
        assert "GnuPG cannot" in add_subkey(ui, use, kind)
    _, old, signing, _ = context.keyring.get(key).keys
    assert kind in signing.material.name
    edit_key(context, key, lambda edit: edit.revoke(old, Reason(ReasonCode.SUPERSEDED)))
    assert exchange_with_sequoia(sop, context, key) == signing.hex


def test_gnupg_still_encrypts_to_a_key_with_448_subkeys(ui, alice, context, gpg, sop):
    key = alice()
    for use in ("Signing", "Encryption"):
        add_subkey(ui, use, "Ed448")
    secret, cert = halves(context, key)
    gpg.add(cert)
    theirs = gpg("--trust-model", "always", "-e", "-r", key, data="hello").stdout
    assert sop("decrypt", secret, data=theirs) == b"hello"


def test_a_primary_key_that_only_certifies(ui, context, gpg, sop):
    key, _ = create(ui, "Curve25519", only_certifies=True)
    assert exchange_with_gnupg(sop, gpg, context, key) == context.keyring.get(key).keys[2].hex
    listed = rows(gpg, "pub") + rows(gpg, "sub")
    assert [row[11] for row in listed] == ["cESC", "e", "s"]
    assert len({row[6] for row in listed}) == 1


def test_edits_leave_the_primary_key_only_certifying(context, gpg):
    context = answering(context, "sesame")
    key = create_key(context, NewKey("Alice", "", "sesame", None, only_certifies=True))
    assert [each.is_protected for each in context.keyring.get(key).secrets] == [True] * 3
    work = Identity.user_id("Alice at work")
    edit_key(context, key, partial(add_identity, identity=work, primary=True))
    gpg.add(export_keys(context, [key]))
    assert (len(rows(gpg, "uid")), rows(gpg, "pub")[0][11]) == (2, "cESC")


def test_a_subkey_that_openssh_cannot_use_is_pointed_out(ui, alice):
    alice()
    assert "OpenSSH cannot use brainpoolP256r1" in add_subkey(ui, "Authentication", "P256r1")
    assert "OpenSSH cannot" not in add_subkey(ui, "Authentication", "P-256")


@pytest.mark.parametrize(
    ("kind", "added"),
    [("RSA 2048", "RSA 3072"), ("RSA 4096", "RSA 4096"), ("NIST P-384", "ECDH NIST P-384")],
)
def test_later_subkeys_follow_the_kind_of_the_key(context, kind, added):
    key = create_key(context, NewKey("Alice", "", "", None, Profile(4, kind)))
    old = context.keyring.get(key).keys[1]
    edit_key(context, key, partial(subkeys.replace_subkey, key=old, expires=None))
    edit_key(context, key, partial(subkeys.add_subkey, flags=KeyFlags.ENCRYPT, expires=None))
    names = [each.material.name for each in context.keyring.get(key).keys[2:]]
    assert names == [old.material.name, added]


def test_the_key_id_and_fingerprint_are_copied_with_a_click(ui, alice, context, gpg):
    key = alice()
    gpg.add(export_keys(context, [key]))
    key_id = rows(gpg, "pub")[0][4]
    assert key_id in ui.text().replace(" ", "").splitlines()
    ui.shot("overview")
    for name, copied in (("key ID", key_id), ("fingerprint", key)):
        ui.click(f"Copy the {name}")
        assert QApplication.clipboard().text() == copied


def test_a_version_6_key_id_is_the_start_of_the_fingerprint(ui, alice):
    key = alice("rfc9580")
    ui.click("Copy the key ID")
    assert QApplication.clipboard().text() == key[:16]


def test_only_a_subkey_speaks_of_its_primary_key(ui, alice):
    alice(days=-2)
    ui.tab("Subkeys")
    assert "Expired" in ui.text(card(ui, "Primary key:"))
    assert "Its primary key" not in ui.text(card(ui, "Primary key:"))
    assert "Its primary key is not valid. The key expired" in ui.text(card(ui, "Subkey:"))
