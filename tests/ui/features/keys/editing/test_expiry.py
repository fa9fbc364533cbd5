"""Expiry dates, and the banner that warns of them."""

import pysequoia
import pytest

from pgpgui.operations.keys.importing import import_keys
from tests.support.editing import (
    ALICE,
    DAY,
    adopt,
    card_menu,
    exported,
    rows,
    sequoia_encrypts,
    sequoia_parts,
    set_date,
    year_of,
)
from tests.support.product import own_key


def years(gpg, data):
    gpg.add(data)
    return [year_of(row[6]) for row in gpg.colons() if row[0] in ("pub", "sub")]


def extend(ui, year, *boxes):
    ui.action("change-expiry")
    if year:
        set_date(ui, year)
    for box in boxes:
        ui.click(box)
    ui.shot("expiry")
    ui.click("Save")


def test_gnupg_sees_dates_after_2038_with_and_without_the_subkeys(ui, alice, gpg, tmp_path):
    alice()
    extend(ui, 2040)
    assert years(gpg, exported(ui, tmp_path)) == [2040, 2040]
    extend(ui, 2090, "Extend its subkeys too")
    assert years(gpg, exported(ui, tmp_path)) == [2090, 2040]
    extend(ui, None, "Never")
    assert years(gpg, exported(ui, tmp_path)) == [None, None]


def test_sequoia_sees_an_expired_key_renewed(ui, alice, tmp_path):
    alice("rfc9580", days=-5)
    extend(ui, 2070)
    data = exported(ui, tmp_path)
    assert pysequoia.Cert.from_bytes(data).expiration.year == 2070
    assert sequoia_encrypts(data)
    ui.tab("Subkeys")
    card_menu(ui, "Subkey: encryption", "Change expiry")
    set_date(ui, 2045)
    ui.click("Save")
    subkey, said = sequoia_parts(exported(ui, tmp_path))[-1]
    assert (subkey.key_created + said[0].key_validity_period).year == 2045


@pytest.mark.parametrize("profile", [pysequoia.Profile.RFC4880, pysequoia.Profile.RFC9580], ids=str)
def test_a_key_from_sequoia_states_its_expiry_twice_and_both_change(ui, context, tmp_path, profile):
    key = pysequoia.Tsk.generate(ALICE, profile=profile, validity_seconds=100 * DAY)
    ui.shell.context = context = type(context)(context.keyring)  # The key is brand new.
    ui.select(import_keys(context, [bytes(key)])[0].fingerprint)
    extend(ui, 2050)
    parts = sequoia_parts(exported(ui, tmp_path))
    ends = {(parts[0][0].key_created + said[0].key_validity_period).year for _, said in parts}
    assert ends == {2050}


def test_only_live_subkeys_are_extended(ui, context, gpg, tmp_path):
    past = "--faked-system-time", "20200101T120000"
    gpg(*past, "--quick-generate-key", ALICE, "ed25519", "default", "20230615T120000")
    key = rows(gpg, "fpr")[0][9]
    for end in ("20210615T120000", "20230615T115900", "20800615T120000"):
        gpg(*past, "--quick-add-key", key, "cv25519", "encr", end)
    adopt(context, gpg, key)
    ui.select(key)
    assert "expired on 2023-06-15" in ui.text()
    extend(ui, 2050)
    assert years(gpg, exported(ui, tmp_path)) == [2050, 2021, 2050, 2080]

    gpg("--quick-set-expire", key, "20610615T120000")
    ui.drop(gpg.export(key).decode())
    ui.click("Import")
    assert year_of(ui.shell.listing.entries[key].summary.expires) == 2061


def test_the_banner_comes_30_days_ahead_and_renews(ui, alice, gpg, tmp_path):
    alice(days=31)
    assert "expires on" not in ui.text(ui.shell.banners)
    alice(days=29)
    assert f"Your key {ALICE} expires on" in ui.text(ui.shell.banners)
    ui.shot("renewal")
    ui.click("Renew…", ui.shell.banners)
    ui.click("Save")
    assert "Your key" not in ui.text(ui.shell.banners)
    gpg.add(exported(ui, tmp_path))
    ends = [int(row[6]) for row in gpg.colons() if row[0] in ("pub", "sub")]
    assert min(ends) > ui.context.now() + 1000 * DAY


def test_the_banner_also_warns_of_the_last_encryption_subkey(ui, context, gpg, tmp_path):
    past = "--faked-system-time", "20200101T120000"
    key = gpg.generate(ALICE, options=past)
    gpg("--quick-set-expire", key, "10d", "*")
    import_keys(context, [gpg.export(key)])
    ui.refresh()
    assert "expires on" not in ui.text(ui.shell.banners)
    adopt(context, gpg, key)
    ui.refresh()
    assert "The encryption subkey of your key" in ui.text(ui.shell.banners)
    ui.click("Renew…", ui.shell.banners)
    set_date(ui, 2041)
    ui.click("Save")
    assert years(gpg, exported(ui, tmp_path)) == [None, 2041]


def test_the_offer_after_an_edit_is_for_that_key_whatever_is_selected(ui, alice, context):
    key = alice()
    extend(ui, 2040)
    ui.select(own_key(context, "Bob"))
    ui.click("Share…", ui.shell.banners)
    assert ui.top is not ui.window
    assert [entry.fingerprint for entry in ui.shell.selection] == [key]
