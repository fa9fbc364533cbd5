"""No copy of a secret key is discarded because another came first."""

from dataclasses import replace

import pytest

from pgpgui.openpgp import limits
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.cert.secrets import change_passphrase, unlock_with
from pgpgui.operations.backup.backing_up import back_up, back_up_plain
from pgpgui.operations.backup.restoring import open_backup, restore_all
from pgpgui.operations.context import Declined
from pgpgui.operations.keys import editing
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.merging import Change
from pgpgui.operations.unlocking import Unlocker
from pgpgui.store.fields import BACKED_UP
from pgpgui.system.files import Target
from tests.support import engine
from tests.support.keyrings import context_in
from tests.support.product import answering, own_key
from tests.support.sop import Sop


@pytest.fixture
def plain(monkeypatch):
    engine.quick_s2k(monkeypatch)
    return engine.person().cert


@pytest.fixture
def real(plain):
    return change_passphrase(plain, unlock_with(), b"pw")


def damaged(cert, at=-1):
    return cert.with_secrets(replace(e, tail=engine.flipped(e.tail, at)) for e in cert.secrets)


def unlock(context, fingerprint, *passphrases):
    cert = context.keyring.get(fingerprint)
    return Unlocker(answering(context, *passphrases))(cert, cert.secrets[0])


@pytest.mark.parametrize("at", [-1, 1, 2], ids=["data", "cipher", "passphrase method"])
@pytest.mark.parametrize("real_first", [False, True])
def test_two_locked_copies_stay_until_one_opens(context, real, at, real_first):
    copies = [real, damaged(real, at)] if real_first else [damaged(real, at), real]
    lines = [import_keys(context, [bytes(each)])[0] for each in copies]
    assert (lines[1].change, "All are kept" in lines[1].detail) == (Change.UPDATED, True)
    with pytest.raises(Declined):
        unlock(context, real.fingerprint, "wrong")
    assert len(context.keyring.get(real.fingerprint).secret_material) == 4
    assert unlock(context, real.fingerprint, "pw").public == real.key
    assert context.keyring.get(real.fingerprint) == real
    (line,) = import_keys(context, [bytes(damaged(real, at))])
    assert (line.change, "already here was kept" in line.detail) == (Change.UNCHANGED, True)


def test_both_copies_go_into_exports_and_backups(context, real, tmp_path):
    import_keys(context, [bytes(damaged(real)), bytes(real)])
    held, sop = context.keyring.get(real.fingerprint), Sop(tmp_path)
    exported = export_keys(context, [], secret=True)
    assert sop("sign", "--with-key-password", b"pw", exported, data=b"x")
    changed = sop("change-key-password", "--old-key-password", b"pw", data=exported)
    assert [each.is_protected for each in read_certs([changed])[0].secret_material] == [False] * 2
    path = back_up_plain(context, Target(tmp_path / "plain.asc"), [real.fingerprint])
    assert read_certs([path.read_bytes()]) == [held]
    other = answering(context_in(tmp_path / "other"), "word")
    restore_all(other, open_backup(other, back_up(context, Target(tmp_path / "all"), "word")))
    assert other.keyring.get(real.fingerprint) == held


def test_a_further_copy_is_not_yet_backed_up(context, real, tmp_path):
    import_keys(context, [bytes(damaged(real))])
    back_up_plain(context, Target(tmp_path / "plain.asc"), [real.fingerprint])
    import_keys(context, [bytes(real)])
    with context.keyring.reading() as store:
        assert store.mark(real.fingerprint, BACKED_UP) is None


def test_an_open_secret_beats_a_locked_one_that_was_never_opened(context, plain, real):
    import_keys(context, [bytes(damaged(real))])
    (line,) = import_keys(context, [bytes(plain)])
    assert "It has no passphrase" in line.detail
    import_keys(context, [bytes(damaged(real))])
    assert context.keyring.get(plain.fingerprint) == plain


def test_a_further_copy_does_not_hide_that_the_passphrase_is_gone(context, plain, real):
    import_keys(context, [bytes(real)])
    (line,) = import_keys(context, [bytes(plain), bytes(plain.without_secrets())])
    assert "It has no passphrase" in line.detail


def test_a_strangers_false_secret_does_not_keep_a_public_key_out(context, plain):
    public, junk = bytes(plain.without_secrets()), damaged(engine.person().cert, -10).secrets[1]
    assert [each.change for each in import_keys(context, [public + bytes(junk)])] == [Change.NEW]
    assert context.keyring.get(plain.fingerprint).unverified_secrets == ()


def test_a_certificate_brings_no_secret_into_a_key(real, tmp_path):
    bare = replace(real.without_secrets(), unverified_subkeys=())
    false = bytes(bare) + bytes(damaged(real).secrets[1])
    updated = Sop(tmp_path)(
        "update-key", "--with-key-password", b"pw", "--merge-certs", false, data=bytes(real)
    )
    assert read_certs([updated])[0].secret_material == real.secret_material


def test_a_key_that_was_once_taken_for_ones_own_blocks_no_backup(context, plain, tmp_path):
    junk = engine.v6_person().cert.secrets[1]
    import_keys(context, [bytes(plain), engine.v6_person().public + bytes(junk)])
    with context.keyring.writing() as store:
        store.connection.execute("UPDATE certs SET has_secret = 1")  # As the first release did.
    assert read_certs([export_keys(context, [], secret=True)]) == [plain]
    path = back_up(context, Target(tmp_path / "all"), "word")
    assert len(open_backup(answering(context, "word"), path).certs) == 2


def test_a_key_that_was_made_or_locked_here_keeps_its_passphrase(context, plain):
    made = context.keyring.get(own_key(context, passphrase="pw"))
    import_keys(context, [bytes(plain)])
    editing.change_passphrase(context, plain.fingerprint, "pw")
    for held in (made, context.keyring.get(plain.fingerprint)):
        unprotected = change_passphrase(held, unlock_with([b"pw"]), None)
        import_keys(context, [bytes(unprotected), bytes(damaged(held))])
        assert context.keyring.get(held.fingerprint) == held


def test_too_many_copies_are_refused_aloud(context, real):
    copies = [bytes(damaged(real, -1 - n)) for n in range(limits.COPIES_PER_SECRET)]
    assert [each.change for each in import_keys(context, copies)] == [Change.NEW]
    (line,) = import_keys(context, [bytes(real)])
    assert (line.change, "Unlock it once" in line.detail) == (Change.REFUSED, True)


@pytest.mark.parametrize("command", ["update-key", "change-key-password", "revoke-key"])
def test_a_certificate_among_keys_is_refused_and_not_dropped(plain, tmp_path, command):
    assert Sop(tmp_path).refusal(command, data=bytes(plain) + engine.person().public) == 41
