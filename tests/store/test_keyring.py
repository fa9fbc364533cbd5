"""Transactions, marks, derived rows, and writers that meet."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest

from pgpgui.openpgp.cert.states import Status
from pgpgui.operations.keys.editing import change_passphrase
from pgpgui.operations.keys.listing import list_keys
from pgpgui.store.database import StoreError
from pgpgui.store.fields import _BY_NAME, DISABLED, NOTE, Field, is_portable
from pgpgui.store.keyring import UnknownKey
from pgpgui.system.passphrases import PassphraseMemory
from tests.support.keyrings import BORN, contact, contents, context_in, keyring_file, new_cert
from tests.support.product import own_key
from tests.support.systems import is_private


def test_the_folder_and_the_file_are_private(context):
    own_key(context)
    assert is_private(context.keyring.home)
    assert is_private(keyring_file(context))


def test_a_transaction_that_fails_changes_nothing(context):
    alice = own_key(context)
    before = contents(context)

    def change():
        with context.keyring.writing() as store:
            store.delete(alice)
            store.put(new_cert("Bob"), BORN)
            store.set_mark("0" * 40, NOTE, "for no key")

    with pytest.raises(UnknownKey):
        change()
    assert contents(context) == before


def test_marks_outlast_an_update_and_go_with_their_key(context):
    cert = new_cert("Bob")
    with context.keyring.writing() as store:
        store.put(cert, BORN)
        store.set_mark(cert.fingerprint, DISABLED, True)
        store.put(cert, BORN)
        assert store.mark(cert.fingerprint, DISABLED)
        store.delete(cert.fingerprint)
        assert not store.lookup(cert.key.key_id)
        store.put(cert, BORN)
        assert not store.mark(cert.fingerprint, DISABLED)


def test_keys_are_found_by_any_key_id_and_own_ones_by_none(context):
    alice, bob = own_key(context), context.keyring.get(contact(context, "Bob"))
    assert [context.keyring.lookup(key.key_id) for key in bob.keys] == [[bob], [bob]]
    assert [cert.fingerprint for cert in context.keyring.lookup(b"")] == [alice]


def test_a_summary_follows_the_clock_in_both_directions(context):
    now = context.now()
    own_key(context, expires=now + 1000)
    statuses = [context.keyring.summaries(now + by)[0].standing.status for by in (10, 2000, 10)]
    assert statuses == [Status.VALID, Status.EXPIRED, Status.VALID]


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM summaries",
        "DELETE FROM search_texts",
        "DROP TABLE addresses",
        "UPDATE summaries SET summary = '[1,'",
        "UPDATE summaries SET summary = replace(summary, 'valid', 'vaLid')",
        "UPDATE summaries SET edition = 0, summary = replace(summary, 'Alice', 'Other')",
    ],
)
def test_summaries_are_made_again_from_the_packets(context, statement):
    alice = own_key(context)
    before = list_keys(context)
    with closing(sqlite3.connect(keyring_file(context), isolation_level=None)) as connection:
        connection.execute(statement)
    assert context.keyring.lookup(b"")[0].fingerprint == alice
    assert list_keys(context) == before


def test_a_summary_changes_with_any_change_to_its_key(context):
    alice = own_key(context)
    before = list_keys(context)
    change_passphrase(context, alice, "new")
    assert list_keys(context) != before


def test_a_list_reads_no_certificate(context, monkeypatch):
    contact(context, "Bob")
    monkeypatch.setattr("pgpgui.store.keyring.read_cert", None)
    assert len(context.keyring.summaries(context.now())) == 1


def test_the_work_of_adding_a_key_does_not_grow_with_the_keyring(context):
    def steps_to_add():
        steps = []
        with context.keyring.writing() as store:
            store.connection.set_progress_handler(lambda: steps.append(1), 1)
            store.put(new_cert("Bob"), BORN)
        return len(steps)

    first = steps_to_add()
    with context.keyring.writing() as store:
        for _ in range(100):
            store.put(new_cert("Carol"), BORN)
    assert steps_to_add() < first + 50


def test_a_reader_is_not_held_up_by_a_large_write(context):
    own_key(context)
    with context.keyring.writing() as store:
        store.set_raw_setting("large", "x" * (8 << 20))
        with closing(sqlite3.connect(keyring_file(context), timeout=0)) as reader:
            assert reader.execute("SELECT count(*) FROM certs").fetchone() == (1,)


def test_writers_that_all_find_no_keyring_share_one(tmp_path):
    for attempt in range(8):
        context, together = context_in(tmp_path / str(attempt)), Barrier(4)

        def add(name, context=context, together=together):
            together.wait()
            return contact(context, name)

        with ThreadPoolExecutor(4) as pool:
            added = set(pool.map(add, "ABCD"))
        assert set(contents(context)[0]) == added


def test_a_keyring_that_stays_busy_is_reported(context, monkeypatch):
    monkeypatch.setattr("pgpgui.store.database._WAIT_SECONDS", 0.05)
    with context.keyring.writing(), pytest.raises(StoreError, match="busy"):
        own_key(context)


def test_a_file_in_place_of_the_folder_is_reported(tmp_path):
    (tmp_path / "home").write_text("mine")
    with pytest.raises(StoreError, match="cannot be used"):
        list_keys(context_in(tmp_path / "home"))


def test_only_values_of_a_fields_type_are_portable(monkeypatch):
    nested = Field[dict[str, list[int]] | None]("test_nested", None)
    monkeypatch.setitem(_BY_NAME, nested.name, nested)
    assert is_portable("test_nested", None)
    assert is_portable("test_nested", {"a": [1]})
    for value in ({"a": ["1"]}, {"a": 1}, [], {"a": [1 << 70]}):
        assert not is_portable("test_nested", value)
    assert not is_portable("in_keychain", ["entry"])


def test_remembered_passphrases_expire_and_can_be_forgotten():
    memory = PassphraseMemory()
    for fingerprint, passphrase, seconds in (("A", "one", 60), ("A", "old", 0), ("B", "two", 60)):
        memory.remember(fingerprint, passphrase, seconds)
    assert memory.recall("A") == ["one"]
    memory.forget("A")
    assert (memory.recall("A"), memory.recall("B")) == ([], ["two"])
    memory.forget()
    assert memory.recall("B") == []
