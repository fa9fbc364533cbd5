"""The certifications that we make, as GnuPG reads them."""

from dataclasses import replace

import pytest

from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.errors import BadData, CannotSign, UnusableKey
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.operations.backup.backing_up import back_up
from pgpgui.operations.backup.restoring import open_backup, restore_all
from pgpgui.operations.context import Declined
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.trust.certifying import Certify, certify, withdraw
from pgpgui.store.keyring import Keyring
from pgpgui.system.files import Target
from pgpgui.trust.keys import vouches_for
from pgpgui.trust.making import Terms
from tests.support.product import answering, own_key
from tests.support.webs import (
    NOW,
    Network,
    gpg_validities,
    ownertrust_file,
    user_id,
    validities_in,
)

BOB, BOB_NET = user_id("Bob"), user_id("Bob", "example.net")


@pytest.fixture
def web(context):
    network = Network()
    network.person("Me", "ultimate")
    network.person("Bob", domains=("example.org", "example.net"))
    network.store(context, secret=["Me"])
    return network


def request(web, **terms):
    return Certify(web["Bob"], web["Bob"].lower(), (BOB,), web["Me"], Terms(**terms))


def as_gnupg_sees(gpg, context, web):
    gpg.add(export_keys(context, []))
    gpg("--import-ownertrust", data=ownertrust_file(web.owners))
    gpg("--check-trustdb")
    return {text: validity for (_, text), validity in gpg_validities(gpg.colons()).items()}


def test_gnupg_reads_every_term(web, context, gpg):
    terms = {
        **{"level": SignatureType.CASUAL, "exportable": True, "expires": NOW + 86400},
        **{"revocable": False, "policy_url": "https://example.org/p"},
        **{"notations": (("met@example.org", "Köln"),), "depth": 2, "amount": 60},
    }
    certify(context, request(web, **terms, domain="example.net"))
    seen = as_gnupg_sees(gpg, context, web)
    assert (seen[BOB], seen[BOB_NET]) == ("full", "unknown")
    assert seen == validities_in(context)
    rows = gpg.colons("--check-sigs", web["Bob"])
    (row,) = [each for each in rows if each[0] == "sig" and each[4] == web["Me"][-16:]]
    assert (row[1], row[6], row[7], row[10]) == ("!", str(NOW + 86400), "2 60", "12x")
    assert row[8] == r"<[^>]+[@.]example\x5c.net>$"
    packets = gpg("--list-packets", data=export_keys(context, [web["Bob"]])).stdout.decode()
    for expected in ("not revocable", "policy: https://example.org/p", "met@example.org=K"):
        assert expected in packets


def test_a_local_certification_and_its_withdrawal_never_leave(web, context):
    before = export_keys(context, [], armor=False), export_keys(context, [], secret=True)
    certify(context, request(web))
    assert validities_in(context)[BOB] == "full"
    assert (export_keys(context, [], armor=False), export_keys(context, [], secret=True)) == before
    withdraw(context, web["Bob"], (BOB,), web["Me"])
    assert validities_in(context)[BOB] == "unknown"
    assert export_keys(context, [], armor=False) == before[0]


def test_a_backup_keeps_a_local_certification(web, context, tmp_path):
    certify(context, request(web))
    path = back_up(context, Target(tmp_path / "backup"), "pw")
    other = replace(answering(context, "pw"), keyring=Keyring(tmp_path / "other"))
    restore_all(other, open_backup(other, path))
    assert validities_in(other)[BOB] == "full"


def test_local_certifications_are_imported_only_from_own_keys(web, context, tmp_path):
    certify(context, request(web))
    bob = export([context.keyring.get(web["Bob"])], secret=False, armor=True, local=True)

    def locals_kept(home, *, secret):
        other = replace(context, keyring=Keyring(tmp_path / home))
        import_keys(other, [export_keys(context, [web["Me"]], secret=secret)])
        import_keys(other, [bob])
        return sum(
            not each.is_exportable for each in other.keyring.get(web["Bob"]).unverified_signatures
        )

    assert locals_kept("stranger", secret=False) == 0
    assert locals_kept("mine", secret=True) == 1


def test_a_forged_local_certification_in_an_own_name_is_dropped(web, context):
    web.sign("Me", "Bob", forged=True, more=[sub.EXPORTABLE(False, critical=True)])
    import_keys(context, [export([web.certs["Bob"]], secret=False, armor=False, local=True)])
    assert all(each.is_exportable for each in context.keyring.get(web["Bob"]).unverified_signatures)


def test_withdrawing_and_confirming_again_within_one_second(web, context, gpg):
    context = replace(context, clock=lambda: NOW - 60)
    certify(context, request(web, exportable=True))
    withdraw(context, web["Bob"], (BOB,), web["Me"], "He left")
    assert validities_in(context)[BOB] == as_gnupg_sees(gpg, context, web)[BOB] == "unknown"
    certify(context, request(web, exportable=True))
    assert validities_in(context)[BOB] == as_gnupg_sees(gpg, context, web)[BOB] == "full"


def test_what_cannot_be_withdrawn(web, context):
    certify(context, request(web, revocable=False))
    with pytest.raises(BadData, match="cannot be withdrawn"):
        withdraw(context, web["Bob"], (BOB,), web["Me"])
    with pytest.raises(BadData, match="has not confirmed"):
        withdraw(context, web["Bob"], (BOB_NET,), web["Me"])


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"given": "0" * 40}, "not this key's"),
        ({"given": ""}, "not this key's"),
        ({"user_ids": ()}, "at least one"),
        ({"user_ids": ("Mallory",)}, "no valid user ID"),
        ({"terms": Terms(expires=NOW - 1)}, "in the future"),
        ({"terms": Terms(policy_url="my policy")}, "policy URL"),
        ({"terms": Terms(notations=(("plain", "x"),))}, "notation"),
        ({"terms": Terms(domain="example.org")}, "Only a trust signature"),
        ({"terms": Terms(depth=1, domain="a|b")}, "domain"),
        ({"terms": Terms(SignatureType.PERSONA, depth=1)}, "not checked"),
    ],
)
def test_a_wrong_request_changes_nothing(web, context, change, complaint):
    before = context.keyring.get(web["Bob"])
    with pytest.raises(BadData, match=complaint):
        certify(context, replace(request(web), **change))
    assert context.keyring.get(web["Bob"]) == before


def test_keys_that_cannot_take_part(web, context):
    with pytest.raises(CannotSign, match="secret part"):
        certify(context, replace(request(web), signer=web["Bob"]))
    with pytest.raises(BadData, match="itself"):
        certify(context, Certify(web["Me"], web["Me"], (user_id("Me"),), web["Me"]))
    web.revoke("Me")
    web.store(context, secret=["Me"])
    with pytest.raises(CannotSign, match="revoked"):
        certify(context, request(web))
    web.revoke("Bob")
    web.store(context)
    with pytest.raises(UnusableKey, match="Cannot confirm Bob"):
        certify(context, request(web))


def test_the_passphrase_is_asked_for(web, context):
    wanted = replace(request(web), signer=own_key(context, "Alice", "secret"))
    with pytest.raises(Declined):
        certify(context, wanted)
    certify(answering(context, "secret"), wanted)
    assert validities_in(context)[BOB] == "full"


@pytest.mark.parametrize("profile", ["rfc9580", "rfc9980"])
def test_versions_4_and_6_confirm_each_other(web, context, profile):
    new = own_key(context, "New", profile=profile)
    certify(context, replace(request(web), signer=new))
    certify(context, Certify(new, new, (user_id("New"),), web["Me"]))
    assert validities_in(context)[BOB] == "full"
    assert vouches_for(context.view(web["Me"]), context.view(new), user_id("New"))
    assert not vouches_for(context.view(new), context.view(web["Bob"]), BOB_NET)


def test_what_gnupg_certifies_counts_here(context, gpg, commands):
    me, bob = gpg.generate(user_id("Me")), gpg.generate(BOB)
    gpg("-u", me, "--quick-sign-key", bob)
    import_keys(context, [gpg.export(me, secret=True), gpg.export(bob)])
    assert set(validities_in(context).values()) == {"unknown"}  # A secret key proves nothing.
    commands.keys("set-trust", "ultimate", " ".join(me.lower()))
    assert commands.listing()[bob]["user_ids"][0]["validity"] == "full"
    gpg("--faked-system-time", context.now() + 600, "--quick-revoke-sig", bob, me)
    assert len(list(read_certs([gpg.export(bob)])[0].unverified_identities[0].signatures)) == 3
    import_keys(context, [gpg.export(bob)])
    assert validities_in(context)[BOB] == "unknown"


def test_set_trust_changes_all_keys_or_none(web, context, commands):
    failed = commands.keys("set-trust", "never", web["Me"], "0" * 40, check=False)
    assert (failed.returncode, b"is not in the keyring" in failed.stderr) == (1, True)
    assert commands.keys("set-trust", "much", web["Me"], check=False).returncode == 2
    assert validities_in(context)[user_id("Me")] == "ultimate"
