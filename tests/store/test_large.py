"""What a large keyring is spared, and that it is still never written to when damaged."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from pgpgui.operations.keys import listing
from pgpgui.operations.keys.listing import Listing, list_again, list_ahead, list_keys
from pgpgui.store import database, soundness
from pgpgui.store.database import DamagedKeyring
from tests.support.keyrings import contact, flip, furnish, keyring_file, own_key


@pytest.fixture
def checks(monkeypatch):
    """One item for each check of the whole file. Every keyring counts as large."""
    made, real = [], database._has_sound_pages
    monkeypatch.setattr(soundness, "LARGE", 0)
    monkeypatch.setattr(database, "_has_sound_pages", lambda each: made.append(1) or real(each))
    return made


def _as_a_new_process(checks):
    soundness._findings.clear()
    checks.clear()


def _rot(context, fingerprint, monkeypatch):
    """Damage that leaves the file's dates as they were."""
    path = keyring_file(context)
    state = soundness.state_of(path)
    flip(path, bytes(context.keyring.get(fingerprint))[-20:])
    monkeypatch.setattr(soundness, "state_of", lambda _: state)


def _assert_refuses(context):
    before = keyring_file(context).read_bytes()
    with pytest.raises(DamagedKeyring):
        contact(context, "Dave")
    assert keyring_file(context).read_bytes() == before


def _sql(context, *statements):
    with closing(sqlite3.connect(keyring_file(context), isolation_level=None)) as connection:
        for each in statements:
            connection.execute(each)


def test_only_a_large_keyring_is_spared_the_check(context, checks, monkeypatch):
    furnish(context)
    _as_a_new_process(checks)
    contact(context, "Dave")
    assert (len(list_keys(context).entries), checks) == (4, [])
    monkeypatch.setattr(soundness, "LARGE", 1 << 30)
    _as_a_new_process(checks)
    contact(context, "Erin")
    assert checks == [1]


@pytest.mark.parametrize("note", [b"", b"[1]", b"[[1], null]", b"\xff", b"{}"])
def test_a_garbled_note_means_a_check(context, checks, note):
    furnish(context)
    (context.keyring.home / soundness.NOTE_NAME).write_bytes(note)
    _as_a_new_process(checks)
    contact(context, "Dave")
    assert checks == [1]


def test_damage_by_another_program_stops_the_next_write(context, checks):
    _, bob, _ = furnish(context)
    flip(keyring_file(context), bytes(context.keyring.get(bob))[-20:])
    _as_a_new_process(checks)
    _assert_refuses(context)


def test_rot_in_a_secret_key_stops_the_next_write(context, checks, monkeypatch):
    _rot(context, furnish(context)[0], monkeypatch)
    _as_a_new_process(checks)
    _assert_refuses(context)


def test_rot_that_a_reader_met_stops_the_next_write(context, checks, monkeypatch):
    _, bob, _ = furnish(context)
    _rot(context, bob, monkeypatch)
    with pytest.raises(DamagedKeyring):
        context.keyring.get(bob)
    _as_a_new_process(checks)
    _assert_refuses(context)


def test_rot_that_another_process_met_stops_an_open_window(context, checks, monkeypatch):
    _, bob, _ = furnish(context)
    _rot(context, bob, monkeypatch)
    with monkeypatch.context() as other, pytest.raises(DamagedKeyring):  # noqa: PT012
        other.setattr(soundness, "_findings", {})
        context.keyring.get(bob)
    _assert_refuses(context)


def test_any_rot_stops_a_write_a_day_after_the_last_check(context, checks, monkeypatch):
    _rot(context, furnish(context)[1], monkeypatch)
    tomorrow = soundness.time.time() + 24 * 60 * 60
    monkeypatch.setattr(soundness.time, "time", lambda: tomorrow)
    _as_a_new_process(checks)
    _assert_refuses(context)


def test_a_version_without_the_catalogue_leaves_nothing_stale_in_it(context):
    """It replaces a summary, and knows of no other table."""
    bob = contact(context, "Bob")
    _sql(
        context,
        "PRAGMA foreign_keys = ON",
        "UPDATE search_texts SET text = 'as it was called before'",
        "REPLACE INTO summaries SELECT * FROM summaries",
    )
    found = list_keys(context)
    assert not list(found.search("before"))
    assert [each.fingerprint for each in found.search("BOB")] == [bob]


def test_a_key_that_another_tool_deleted_is_not_listed(context):
    bob, carol = contact(context, "Bob"), contact(context, "Carol")
    _sql(context, f"DELETE FROM certs WHERE fingerprint = '{bob}'")  # noqa: S608
    assert list(list_keys(context).entries) == [carol]


def test_a_garbled_summary_far_down_is_unusable_until_the_next_listing(context, monkeypatch):
    monkeypatch.setattr(listing, "_PROOFREAD", 0)
    bob = contact(context, "Bob")
    _sql(context, "UPDATE summaries SET summary = '[1,'")
    first = list_again(context, Listing({}, {}))
    assert not first.entries[bob].is_usable
    assert list_again(context, first).entries[bob].is_usable


def test_a_listing_is_in_order_and_shares_what_is_unchanged(context):
    carol, zoe, bob = contact(context, "carol"), own_key(context, "Zoe"), contact(context, "Bob")
    first = list_again(context, Listing({}, {}))
    entry = first.entries[bob]
    assert list_again(context, first) is first
    adam = contact(context, "Adam")
    second = list_again(context, first)
    assert list(second.entries) == [zoe, adam, bob, carol]
    assert second.entries[bob] is entry
    with context.keyring.writing():
        assert second.entries[carol].name == "carol"


@pytest.mark.parametrize("garbled", ["NULL", "summary || char(10) || 'x'"])
def test_a_garbled_row_shifts_no_other_of_its_page(context, garbled):
    keys = [contact(context, name) for name in ("Adam", "Bob", "Carol")]
    _sql(context, f"UPDATE summaries SET summary = {garbled} WHERE fingerprint = '{keys[0]}'")  # noqa: S608
    entries = list_keys(context).entries
    assert [entries[each].name for each in keys] == ["Adam", "Bob", "Carol"]


def test_a_listing_begun_ahead_takes_in_a_later_change(context):
    bob = contact(context, "Bob")
    finish = list_ahead(context)
    assert list(finish().entries) == [bob]
    carol = contact(context, "Carol")
    assert list(finish().entries) == [bob, carol]


def test_validity_ends_with_the_key_that_it_rests_on(context):
    now = context.now()
    alice = own_key(context, expires=now + 1000)
    later = [replace(context, clock=lambda by=by: now + by) for by in (10, 2000, 10)]
    found = [list_keys(each).entries[alice].validity() for each in later]
    assert found == ["ultimate", "unknown", "ultimate"]
