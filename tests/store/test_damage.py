"""A damaged or newer keyring is never written to, and gives up what it still has."""

import random
import shutil
import sqlite3
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import pytest

from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.backup.recovering import examine, save_recovered, start_afresh
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.importing import import_found
from pgpgui.operations.keys.listing import list_ahead, list_keys
from pgpgui.store.database import (
    FILE_NAME,
    PAGE_SIZE,
    DamagedKeyring,
    NewerKeyring,
    StoreError,
)
from pgpgui.store.salvage import salvage
from pgpgui.system.files import Target
from tests.support.keyrings import (
    contact,
    contents,
    context_in,
    flip,
    furnish,
    keyring_file,
    new_cert,
    overwrite,
)

ATTEMPTS = 200


def _sql(context, *statements):
    with closing(sqlite3.connect(keyring_file(context), isolation_level=None)) as connection:
        return [connection.execute(each).fetchall() for each in statements][-1]


def _wipe_root_of(name):
    def damage(context):
        page = dict(_sql(context, "SELECT name, rootpage FROM sqlite_master"))[name]
        overwrite(keyring_file(context), (page - 1) * PAGE_SIZE, bytes(PAGE_SIZE))

    return damage


def _assert_untouchable(context, error):
    before = keyring_file(context).read_bytes()
    for attempt in (list_keys, lambda context: contact(context, "Dave")):
        with pytest.raises(error, match="left as it is"):
            attempt(context)
    found = examine(context)
    assert keyring_file(context).read_bytes() == before
    return found


HARMLESS = {
    "header": lambda context: overwrite(keyring_file(context), 0, bytes(100)),
    "first page": lambda context: overwrite(keyring_file(context), 0, b"\xa5" * PAGE_SIZE),
    "schema": lambda context: overwrite(
        keyring_file(context), keyring_file(context).read_bytes().index(b"TABLE marks"), b"\xff"
    ),
    "inner page": _wipe_root_of("certs"),
    "index": _wipe_root_of("by_key_id"),
    "missing table": lambda context: _sql(context, "DROP TABLE summaries"),
}


@pytest.mark.parametrize("damage", HARMLESS)
def test_everything_comes_back_where_no_row_was_hit(context, damage):
    alice, bob, _ = furnish(context)
    import_found(context, [new_cert("N" * size) for size in (*range(3400, 3900, 50), 9000, 70000)])
    list_keys(context)
    before = contents(context)
    HARMLESS[damage](context)
    damaged = keyring_file(context).read_bytes()
    found = _assert_untouchable(context, DamagedKeyring)
    assert [key.fingerprint for key in found.secret_keys] == [alice]
    assert (found.found.certs[0].fingerprint, found.found.lost) == (alice, [])
    assert start_afresh(context, found).read_bytes() == damaged
    assert contents(context) == before
    assert list_keys(context).entries[bob].validity() == "full"


@pytest.mark.parametrize("place", ["index", "key"])
def test_the_check_at_start_hides_no_damage(context, place):
    _, bob, _ = furnish(context)
    list_ahead(context)()
    if place == "index":
        HARMLESS["index"](context)
    else:
        flip(keyring_file(context), bytes(context.keyring.get(bob))[-20:])
    with pytest.raises(DamagedKeyring):
        list_ahead(context)()
    _assert_untouchable(context, DamagedKeyring)


def test_one_flipped_bit_in_a_public_key_is_noticed_and_named(context):
    alice, bob, carol = furnish(context)
    flip(keyring_file(context), bytes(context.keyring.get(bob))[-20:])
    found = _assert_untouchable(context, DamagedKeyring)
    assert context.keyring.get(alice).secrets, "what is intact can still be used"
    with pytest.raises(DamagedKeyring):
        context.keyring.get(bob)
    assert found.found.lost == [bob]
    start_afresh(context, found)
    assert set(list_keys(context).entries) == {alice, carol}


def test_a_damaged_secret_key_can_be_saved_but_stays_out_of_the_new_keyring(context, tmp_path, gpg):
    alice, _, _ = furnish(context)
    flip(keyring_file(context), context.keyring.get(alice).secrets[1].tail[-20:])
    found = _assert_untouchable(context, DamagedKeyring)
    assert ([key.fingerprint for key in found.doubtful], found.secret_keys) == ([alice], [])
    path = save_recovered(context, found.found.doubtful, Target(tmp_path / "doubtful.asc"))
    gpg("--import", path, check=False)
    assert gpg("-u", alice, "--sign", data=b"the primary key still works").stdout
    start_afresh(context, found)
    assert alice not in list_keys(context).entries


def test_a_keyring_that_was_cut_short_gives_its_secret_key_to_gnupg(context, tmp_path, gpg):
    alice, _, _ = furnish(context)
    import_found(context, [new_cert("N" * 9000) for _ in range(10)])
    path = keyring_file(context)
    path.write_bytes(path.read_bytes()[: -10 * PAGE_SIZE - 77])
    found = _assert_untouchable(context, DamagedKeyring).found
    gpg.add(save_recovered(context, found.certs[:1], Target(tmp_path / "s.asc")).read_bytes())
    message = gpg("--trust-model", "always", "-r", alice, "--encrypt", data=b"hello").stdout
    assert gpg("--decrypt", data=message).stdout == b"hello"


def test_a_newer_keyring_gives_its_keys_and_is_never_replaced(context):
    alice, bob, carol = furnish(context)
    renamed = "ALTER TABLE certs RENAME TO keys", "ALTER TABLE keys ADD COLUMN more DEFAULT 1"
    _sql(context, *renamed, "UPDATE keys SET more = 2", "PRAGMA user_version = 2")
    before = keyring_file(context).read_bytes()
    found = _assert_untouchable(context, NewerKeyring)
    assert [cert.fingerprint for cert in found.found.certs] == [alice, bob, carol]
    with pytest.raises(NewerKeyring):
        start_afresh(context, found)
    assert keyring_file(context).read_bytes() == before


def test_another_programs_database_is_left_alone(context):
    context.keyring.home.mkdir()
    _sql(context, "CREATE TABLE recipes (name)")
    assert not _assert_untouchable(context, DamagedKeyring).found.certs


def test_recovering_twice_does_not_replace_the_new_keyring(context):
    alice, _, _ = furnish(context)
    HARMLESS["header"](context)
    found = examine(context)
    aside = start_afresh(context, found)
    dave = contact(context, "Dave")
    with pytest.raises(StoreError, match="nothing to recover"):
        start_afresh(context, found)
    assert dave in list_keys(context).entries
    warnings = []
    delete_keys(replace(context, on_warning=warnings.append), [alice], secret=True)
    assert warnings == [f"The damaged keyring {aside} may still hold the secret key."]


def test_random_damage_gives_our_own_errors_and_never_a_changed_key(context, tmp_path):
    context.keyring.home.mkdir()
    shutil.copyfile(Path(__file__).with_name("format-1") / FILE_NAME, keyring_file(context))
    sound, whole = keyring_file(context).read_bytes(), set(contents(context)[0].values())
    names = set(contents(context)[0])
    used, chance, noticed = [at for at, octet in enumerate(sound) if octet], random.Random(1), 0
    for attempt in range(ATTEMPTS):
        data, copy = bytearray(sound), context_in(tmp_path / str(attempt))
        data[chance.choice(used)] ^= 1 << chance.randrange(8)
        copy.keyring.home.mkdir()
        keyring_file(copy).write_bytes(data)
        try:
            assert set(list_keys(copy).entries) == names
        except PgpError:
            noticed += 1
        with suppress(PgpError):
            assert set(contents(copy)[0].values()) == whole
        found = salvage(bytes(data), is_newer=False, check=lambda: None)
        assert set(map(bytes, found.certs)) <= whole
    assert noticed > ATTEMPTS // 3
