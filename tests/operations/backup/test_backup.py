"""Backup files: what they hold, who can open them, and what a restore may change."""

import json
import os
from dataclasses import replace

import pysequoia
import pytest

from pgpgui.formats import backup_file
from pgpgui.formats.backup_file import Contents, NotABackup, seal
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.crypto import aead, s2k
from pgpgui.openpgp.errors import BadData, PgpError, Unsupported, UnusableKey
from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.negotiation import negotiate
from pgpgui.openpgp.packets.framing import read_packets
from pgpgui.openpgp.packets.session import PasswordSession
from pgpgui.operations.backup.backing_up import back_up, back_up_plain, lacking_backup
from pgpgui.operations.backup.restoring import is_backup, open_backup, restore_all, restore_keys
from pgpgui.operations.context import Declined
from pgpgui.operations.keys import housekeeping
from pgpgui.operations.keys.importing import import_found, import_keys
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.keys.merging import Change
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_text
from pgpgui.operations.trust.certifying import set_owner_trust
from pgpgui.store.fields import BACKED_UP, GROUPS, IN_KEYCHAIN, NOTE, OWNER_TRUST
from pgpgui.system.files import FileProblem, Target
from pgpgui.trust.levels import OwnerTrust
from tests.support import keyrings
from tests.support.keyrings import BORN, contents, context_in, furnish, new_cert
from tests.support.peers import status
from tests.support.product import answering, own_key
from tests.support.systems import is_private

PASSWORD = "grön ödla på väg"
INDEX = {"format": "pgpgui backup", "version": 1, "created": BORN, "marks": {}, "settings": {}}


@pytest.fixture
def elsewhere(tmp_path_factory):
    return context_in(tmp_path_factory.mktemp("elsewhere"))


@pytest.fixture
def target(tmp_path):
    return Target(tmp_path / "backup.asc", overwrite=True)


def _opened(context, source):
    return open_backup(answering(context, PASSWORD), source)


def _lacking(context):
    return [entry.fingerprint for entry in lacking_backup(list_keys(context))]


def _message(plain, **options):
    plan = negotiate([], has_password=True, modern_password=True)
    return b"".join(writer.encrypt([plain], plan, passwords=[PASSWORD.encode()], **options))


def test_the_whole_keyring_comes_back_with_its_trust(context, elsewhere, target):
    alice, bob, _ = furnish(context)
    own_key(context, "Vera", profile="rfc9980")
    with context.keyring.writing() as store:
        store.set_mark(alice, IN_KEYCHAIN, [alice])
    path = back_up(context, target, PASSWORD)
    assert is_private(path)
    backup = _opened(elsewhere, path)
    assert contents(elsewhere) == ({}, {}, {}), "opening alone changes nothing"
    assert [level for _, level in backup.trust] == ["ultimate", "ultimate", "full"]
    restored = restore_all(elsewhere, backup)
    assert [each.change for each in restored.report] == [Change.NEW] * 4
    assert contents(elsewhere, ["backed_up"]) == contents(context, ["backed_up", "in_keychain"])
    assert list_keys(elsewhere).entries[bob].validity() == "full"
    assert _lacking(context) == _lacking(elsewhere) == []
    assert {each.change for each in restore_all(elsewhere, backup).report} == {Change.UNCHANGED}


def test_sequoia_opens_a_backup_and_gnupg_uses_its_keys(context, target, gpg):
    alice, bob, _ = furnish(context)
    message = back_up(context, target, PASSWORD).read_bytes()
    session, data = read_packets(next(blocks([message])).data)
    session = PasswordSession.parse(session.body)
    assert (type(session.s2k), session.mode.id) == (s2k.Argon2S2k, aead.OCB)
    assert data.body[:3] == bytes([2, 9, aead.OCB])
    line, _, keys = pysequoia.decrypt(message, passwords=[PASSWORD]).bytes.partition(b"\n")
    assert json.loads(line)["marks"][bob]["owner_trust"] == "full"
    gpg.add(keys)
    signed = gpg("-u", alice, "--sign", data=b"text").stdout
    assert status(gpg("--verify", data=signed))["VALIDSIG"][-1] == alice


def test_a_backup_of_one_key_holds_nothing_else(context, elsewhere, target):
    alice, bob, _ = furnish(context)
    other = own_key(context, "Other")
    restore_all(elsewhere, _opened(elsewhere, back_up(context, target, PASSWORD, [alice])))
    keys, marks, settings = contents(elsewhere)
    assert (keys, list(marks), settings) == ({alice: contents(context)[0][alice]}, [alice], {})
    assert _lacking(context) == [other]
    with pytest.raises(UnusableKey):
        back_up(context, target, PASSWORD, [bob])
    with pytest.raises(BadData, match="needs a password"):
        back_up(context, target, "")


def test_restoring_merges_and_keeps_what_is_newer_here(context, elsewhere, target):
    alice, bob, carol = furnish(context)
    import_found(elsewhere, [context.keyring.get(each) for each in (alice, bob)])
    keyrings.add_encryption_subkey(elsewhere, alice)
    keyrings.add_name(context, alice, "Alice at work")
    set_owner_trust(elsewhere, [bob], OwnerTrust.NEVER)
    dave = keyrings.contact(elsewhere, "Dave")
    housekeeping.save_group(elsewhere, "Club", [dave])
    backup = _opened(elsewhere, back_up(context, target, PASSWORD))
    assert [key.fingerprint for key, _ in backup.trust] == [alice]
    assert restore_all(elsewhere, backup).kept == 1
    listing, merged = list_keys(elsewhere), elsewhere.keyring.get(alice)
    assert set(listing.entries) == {alice, bob, carol, dave}
    assert (len(merged.secrets), len(merged.unverified_identities)) == (3, 2)
    assert listing.entries[bob].mark(OWNER_TRUST) == "never"
    assert listing.entries[bob].mark(NOTE).startswith("Met in Malmö")
    assert listing.setting(GROUPS) == {"Club": [dave], "Choir": [alice, bob]}
    assert _lacking(elsewhere) == [alice], "the backup lacks the newer subkey"


def test_keys_alone_from_a_strangers_backup_bring_no_trust(context, elsewhere, target):
    furnish(elsewhere)
    own = own_key(context, "User")
    _, marks, settings = contents(context)
    restore_keys(context, _opened(context, back_up(elsewhere, target, PASSWORD)))
    entries = list_keys(context).entries
    assert len(entries) == 4
    assert [name for name, entry in entries.items() if entry.validity() != "unknown"] == [own]
    assert contents(context, ["backed_up"])[1:] == (marks, settings)


def test_a_look_alike_secret_neither_replaces_a_key_nor_ends_its_reminder(context):
    alice = own_key(context)
    real = context.keyring.get(alice)
    tail = b"\xfe\x09\x03\x08" + bytes(80)
    false = replace(
        real, unverified_secrets=tuple(replace(each, tail=tail) for each in real.secrets)
    )
    data = b"".join(seal(Contents(BORN, bytes(false), {}, {}), PASSWORD.encode()))
    restore_all(context, _opened(context, data))
    assert (context.keyring.get(alice), _lacking(context)) == (real, [alice])


def test_a_message_to_the_users_key_is_never_a_backup(context):
    alice = own_key(context)
    text = encrypt_text(context, Encrypt((Addressee(alice),)), json.dumps(INDEX) + "\n").text
    with pytest.raises(NotABackup):
        _opened(context, text.encode())
    unencrypted = b"".join(
        writer.sign_inline([json.dumps(INDEX).encode()], writer.NO_SIGNERS, armored=True)
    )
    with pytest.raises(NotABackup):
        _opened(context, unencrypted)


def test_values_of_the_wrong_type_and_marks_for_other_keys_are_dropped(context):
    alice, bob = own_key(context), new_cert("Bob")
    marks = {
        bob.fingerprint: {"owner_trust": "total", "note": 5, "in_keychain": [alice], "later": 1},
        alice: {"disabled": True},
    }
    settings = {"groups": {"a": "b"}, "passphrase_minutes": "many", "armor": True, "\ud800": 1}
    data = b"".join(seal(Contents(BORN, bytes(bob), marks, settings), PASSWORD.encode()))
    restore_all(context, _opened(context, data))
    _, marks, settings = contents(context)
    assert (marks[bob.fingerprint], settings) == ({"later": 1}, {"armor": True})
    assert "disabled" not in marks[alice]


@pytest.mark.parametrize(
    ("plain", "error"),
    [
        ("a letter", NotABackup),
        ("[" * 100_000, NotABackup),
        (json.dumps(INDEX | {"marks": {"A": []}}), NotABackup),
        (json.dumps(INDEX | {"created": 1 << 70}), NotABackup),
        (json.dumps({"format": "pgpgui backup", "version": 2}), Unsupported),
    ],
    ids=["text", "deep", "marks", "date", "newer"],
)
def test_other_content_is_refused(context, plain, error):
    with pytest.raises(error):
        _opened(context, _message(plain.encode()))


def test_a_compressed_bomb_is_refused(context):
    plan = replace(negotiate([], has_password=True, modern_password=True), compression=2)
    chunks = [json.dumps(INDEX).encode() + b"\n", *[bytes(1 << 20)] * 32]
    bomb = b"".join(writer.encrypt(chunks, plan, passwords=[PASSWORD.encode()], compress=True))
    with pytest.raises(NotABackup):
        _opened(context, bomb)


def test_a_wrong_password_is_asked_again_and_damage_gives_nothing(context, target):
    own_key(context)
    data = back_up(context, target, PASSWORD).read_bytes()
    assert open_backup(answering(context, "wrong", PASSWORD), data).secret_keys
    with pytest.raises(Declined):
        open_backup(answering(context, "wrong"), data)
    lines = data.split(b"\n")
    for damaged in (data[:-200], b"\n".join([*lines[:9], lines[9][::-1], *lines[10:]])):
        with pytest.raises(PgpError):
            _opened(context, damaged)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_backup_is_recognised_as_an_editor_saves_it(context, target, encoding):
    alice = own_key(context)
    saved = back_up(context, target, PASSWORD).read_text().replace("\n", "\r\n").encode(encoding)
    assert is_backup(context, saved)
    assert _opened(context, saved).certs == [context.keyring.get(alice)]
    for other in (b"", b"pgpgui backup", _message(b"x"), _message(b"x", armored=True)):
        assert not is_backup(context, other)


@pytest.mark.parametrize("is_plain", [False, True])
def test_a_disk_that_changes_the_file_costs_no_older_backup(context, target, monkeypatch, is_plain):
    alice = own_key(context)
    target.path.write_text("the older backup")

    def spoil(descriptor):
        os.lseek(descriptor, 300, os.SEEK_SET)
        os.write(descriptor, b"AAAA")

    monkeypatch.setattr("os.fsync", spoil)
    save = back_up_plain if is_plain else back_up
    with pytest.raises(FileProblem, match="did not read back"):
        save(context, target, [alice] if is_plain else PASSWORD)
    assert [path.read_text() for path in target.path.parent.iterdir()] == ["the older backup"]
    assert _lacking(context) == [alice]


def test_the_reminder_comes_back_only_for_a_new_secret(context, elsewhere, target):
    alice = own_key(context)
    assert _lacking(context) == [alice]
    back_up_plain(context, target, [alice])
    keyrings.add_name(context, alice, "Alice at work")
    import_keys(elsewhere, [target.path])
    keyrings.add_encryption_subkey(elsewhere, alice)
    grown = elsewhere.keyring.get(alice)
    import_found(context, [grown.without_secrets()])
    assert _lacking(context) == []
    import_found(context, [grown])
    assert _lacking(context) == [alice]
    back_up_plain(context, target, [alice])
    keyrings.add_encryption_subkey(context, alice)
    assert _lacking(context) == [alice]


def test_a_subkey_added_while_saving_is_not_counted_as_saved(context, target, monkeypatch):
    alice, real = own_key(context), backup_file.seal

    def meanwhile(*arguments):
        keyrings.add_encryption_subkey(context, alice)
        return real(*arguments)

    monkeypatch.setattr(backup_file, "seal", meanwhile)
    back_up(context, target, PASSWORD)
    assert list_keys(context).entries[alice].mark(BACKED_UP) is None


@pytest.mark.parametrize("name", ["secret.asc", "secret.gpg"])
def test_gnupg_imports_a_plain_backup_and_needs_its_passphrase(context, tmp_path, gpg, name):
    alice = own_key(context, passphrase="tre små ord")
    path = back_up_plain(context, Target(tmp_path / name), [alice])
    assert path.read_bytes().startswith(b"-----") == name.endswith(".asc")
    gpg("--import", path)
    message = encrypt_text(context, Encrypt((Addressee(alice),)), "hello").text
    assert gpg("--decrypt", data=message, passphrase="wrong", check=False).returncode
    assert gpg("--decrypt", data=message, passphrase="tre små ord").stdout == b"hello"
