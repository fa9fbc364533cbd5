"""Confirming keys and trusting their owners, by clicking."""

import pytest
from PySide6.QtCore import Qt

from pgpgui.openpgp.text import grouped
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from tests.support.product import own_key
from tests.support.webs import Network, user_id, validities_in

BOB = user_id("Bob")


@pytest.fixture
def web(context):
    network = Network()
    network.person("Me", "ultimate")
    network.person("Bob", domains=("example.org", "example.net"))
    network.sign("Bob", "Carol")
    network.store(context, secret=["Me"])
    return network


def test_a_verdict_turns_good_when_the_fingerprint_matches(ui, context, gpg, tmp_path):
    own_key(context, passphrase="secret")
    bob = gpg.generate(BOB)
    import_keys(context, [gpg.export(bob)])
    ui.refresh()
    ui.drop(gpg("--clearsign", data="Hello").stdout.decode())
    assert "from an unconfirmed key" in ui.text()
    ui.click("Confirm this key")
    assert bob[:8] not in ui.text().replace(" ", "")
    for typed, answer in ((bob[-16:], "only its end"), (bob[::-1], "not the key's fingerprint")):
        ui.fill("Fingerprint", typed)
        ui.click("Confirm")
        assert answer in ui.text()
        assert "only when the whole fingerprint matches" in ui.text()
    ui.shot("confirm-wrong")
    ui.fill("Fingerprint", grouped(bob).lower())
    assert "The fingerprint matches" in ui.text()
    ui.click("Confirm")
    ui.passphrase("secret")
    assert f"Good signature from {BOB}" in ui.text()
    assert export_keys(context, [bob], armor=False) == gpg("--export", bob).stdout


def test_confirming_one_user_id_with_options_and_withdrawing(web, ui, context):
    ui.select(web["Bob"])
    ui.shot("unconfirmed")
    ui.click("Confirm this key")
    ui.fill("Fingerprint", web["Bob"])
    ui.field("User IDs").item(1).setCheckState(Qt.CheckState.Unchecked)
    ui.click("Let others see")
    ui.shot("confirm")
    ui.tab("More options")
    ui.choose("I checked who it is", "Carefully")
    ui.choose("Make an introducer", "Fully")
    ui.fill("Only for the domain", "example org")
    ui.fill("Notations", "met@example.org = at a party\n")
    ui.click("Confirm")
    assert "should look like example.org" in ui.text()
    ui.shot("confirm-options")
    ui.fill("Only for the domain", "example.org")
    ui.click("Confirm")
    found = validities_in(context)
    assert (found[BOB], found[user_id("Bob", "example.net")]) == ("full", "unknown")
    assert ui.shell.listing.entries[web["Carol"]].validity() == "full"
    assert b"met@example.orgat a party" in export_keys(context, [web["Bob"]], armor=False)
    ui.tab("Trust")
    assert "full introducer, depth 1, only for example.org" in ui.text()
    ui.shot("trust-tab")
    ui.click("Withdraw")
    ui.shot("withdraw")
    ui.click("Withdraw")
    assert "You have confirmed" not in ui.text()
    assert ui.shell.listing.entries[web["Carol"]].validity() == "unknown"


def test_owner_trust_takes_effect_at_once(web, ui, context):
    web.sign("Me", "Bob")
    web.store(context, secret=["Me"])
    for level, validity in (("Marginal", "marginal"), ("Full", "full"), ("Never", "unknown")):
        ui.select(web["Bob"])
        ui.action("owner-trust")
        ui.choose("Owner trust", level)
        ui.shot("owner-trust")
        ui.click("Set")
        assert ui.shell.listing.entries[web["Carol"]].validity() == validity
    ui.action("owner-trust")
    ui.choose("Owner trust", "Ultimate")
    ui.click("Set")
    assert "Is this your own key?" in ui.text()
    ui.click("Cancel")
    assert validities_in(context)[BOB] == "full"


def test_an_imported_secret_key_is_the_users_only_if_they_say_so(ui, gpg):
    bob = gpg.generate(BOB)
    ui.drop(gpg.export(bob, secret=True).decode())
    ui.click("Import")
    assert ui.shell.listing.entries[bob].validity() == "unknown"
    assert "you have not said that the key is yours" in ui.text()
    ui.shot("imported-secret")
    ui.click("This is my own key", ui.shell.banners)
    ui.click("Yes, mine")
    assert ui.shell.listing.entries[bob].validity() == "ultimate"
    assert "you have not said" not in ui.text()


def test_someone_with_no_key_confirms_a_download_and_withdraws_that(ui, context, gpg):
    bob = gpg.generate(BOB)
    import_keys(context, [gpg.export(bob)])
    ui.refresh()
    ui.drop(gpg("--clearsign", data="Hello").stdout.decode())
    ui.click("Confirm this key")
    ui.fill("Fingerprint", bob[-16:])
    ui.click("Confirm")
    assert "only when the whole fingerprint matches" in ui.text()
    ui.fill("Fingerprint", bob)
    ui.shot("mark")
    ui.click("Confirm")
    assert f"Good signature from {BOB}" in ui.text()
    assert export_keys(context, [bob], armor=False) == gpg("--export", bob).stdout
    ui.top.close()
    ui.select(bob)
    ui.action("inspect-key")
    assert "Confirmed by you: you compared its fingerprint on" in ui.text()
    ui.shot("mark-inspector")
    ui.top.close()
    ui.tab("Trust")
    assert "with a private mark" in ui.text()
    ui.shot("mark-tab")
    ui.click("Withdraw")
    ui.click("Withdraw")
    assert "You have confirmed" not in ui.text()
    assert ui.shell.listing.entries[bob].validity() == "unknown"


def test_someone_with_a_key_can_mark_instead_of_signing(web, ui, context):
    before = context.keyring.get(web["Bob"])
    ui.select(web["Bob"])
    ui.action("confirm-key")
    ui.fill("Fingerprint", web["Bob"])
    ui.field("User IDs").item(1).setCheckState(Qt.CheckState.Unchecked)
    ui.choose("With my key", "only mark it")
    assert not ui.button("Let others see").isEnabled()
    ui.click("Confirm")
    found = validities_in(context)
    assert (found[BOB], found[user_id("Bob", "example.net")]) == ("full", "unknown")
    assert context.keyring.get(web["Bob"]) == before
    ui.action("owner-trust")
    ui.choose("Owner trust", "Full")
    ui.click("Set")
    ui.select(web["Carol"])
    ui.action("inspect-key")
    assert "Confirmed by one full introducer" in ui.text()
    ui.shot("mark-introducer")
    ui.tab("As text")
    assert "Marked by you; full trust" in ui.text()


def test_an_own_key_can_be_confirmed_only_by_a_second_one(ui, context):
    old = own_key(context)
    ui.select(old)
    assert not ui.shell.actions["confirm-key"].isEnabled()
    new = own_key(context, "New")
    ui.select(new)
    ui.action("confirm-key")
    assert ui.field("With my key").value() == old
