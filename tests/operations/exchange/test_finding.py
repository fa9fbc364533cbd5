"""Looking keys up in a real HKP server, GnuPG's WKD tree, and a stand-in for keys.openpgp.org."""

from dataclasses import replace

import pytest

from pgpgui.exchange import answers, errors, wkd
from pgpgui.exchange.query import By, Query
from pgpgui.openpgp.cert.model import Part
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.operations.exchange.finding import look_up
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.listing import list_keys
from tests.support.peers import Gpg
from tests.support.servers import Response, files_in, revoke, wkd_tree

ADDRESS = "Bob.Smith+pgp@mail.test"


@pytest.fixture(scope="module")
def bob():
    with Gpg() as peer:
        peer.name = peer.generate(f"Bob <{ADDRESS}>")
        peer("--quick-add-uid", peer.name, "Bob <bob@work.test>")
        peer("--quick-add-key", peer.name, "ed25519", "sign")
        _, peer.encrypting, peer.signing = (row[9] for row in peer.colons() if row[0] == "fpr")
        peer.other = peer.generate("Eve <eve@mail.test>")
        yield peer


def find(context, typed):
    candidates, failures = look_up(context, Query.parse(typed))
    return {each.cert.fingerprint: each for each in candidates}, [type(e) for _, e in failures]


def user_ids(candidate):
    return {part.subject.text for part in candidate.cert.unverified_identities}


def answering(net, data):
    net.use(hkp=[net.serve(Response(200, data)).url], wkd=False)


@pytest.mark.parametrize(
    ("typed", "by", "text"),
    [
        (" Bob <Bob@Mail.test>\n", By.ADDRESS, "Bob@Mail.test"),
        ("mailto:bob@mail.test", By.ADDRESS, "bob@mail.test"),
        ("0x" + "ab" * 8, By.KEY_ID, "AB" * 8),
        ("abcd\u00a0" * 10, By.FINGERPRINT, "ABCD" * 10),
        ("OPENPGP4FPR:" + "1F" * 32, By.FINGERPRINT, "1F" * 32),
    ],
)
def test_what_people_type(typed, by, text):
    assert Query.parse(typed) == Query(by, text)


@pytest.mark.parametrize("typed", ["", "Bob", "DEADBEEF", "A" * 39, "a\0@b.test"])
def test_what_cannot_be_looked_up(typed):
    with pytest.raises(BadData, match=r"(?i)enter"):
        Query.parse(typed)


def test_only_a_host_name_is_a_domain():
    assert wkd.domain_of("a@Bücher.TEST") == "xn--bcher-kva.test"
    for domain in ("a.test:8", "a.test/x", "a.test#", "127.0.0.1", "[::1]", "localhost", "a..test"):
        assert wkd.domain_of(f"a@{domain}") is None


@pytest.mark.parametrize("server", ["onak", "vks", "hockeypuck"])
def test_servers_by_address_fingerprint_and_key_id(context, request, bob, server):
    holder = request.getfixturevalue(server)
    holder.add(bob.export(bob.name), *["bob@work.test"] * (server == "vks"))
    holder.add(bob.export(bob.other))
    for typed in ("bob@work.test", bob.name.lower(), bob.name[-16:], bob.signing[-16:]):
        found, failures = find(context, typed)
        assert (list(found), failures) == ([bob.name], []), typed
    for typed in ("nobody@work.test", "AB" * 20, "AB" * 8):
        assert find(context, typed) == ({}, [errors.NotFound]), typed
    assert not list_keys(context).entries


def test_wkd_advanced(context, net, bob, tmp_path):
    tree = wkd_tree(bob, tmp_path, (bob.name, ADDRESS))
    site = net.serve(files_in(tree), "openpgpkey.mail.test")
    found, _ = find(context, "BOB.smith+pgp@Mail.Test")
    assert user_ids(found[bob.name]) == {f"Bob <{ADDRESS}>"}
    assert site.requests[0].target.endswith("?l=BOB.smith%2Bpgp")
    assert net.resolved == ["openpgpkey.mail.test"]


def test_wkd_direct_only_where_the_advanced_name_does_not_exist(context, net, bob, tmp_path):
    tree = wkd_tree(bob, tmp_path, (bob.name, ADDRESS))
    direct = net.serve(files_in(tree / "mail.test"), "mail.test")
    assert list(find(context, ADDRESS)[0]) == [bob.name]
    assert net.resolved == ["openpgpkey.mail.test", "mail.test"]
    advanced = net.serve(Response(404), "openpgpkey.mail.test")
    assert find(context, ADDRESS) == ({}, [errors.NotFound])
    net.stop(advanced)
    assert find(context, ADDRESS) == ({}, [errors.Unreachable])
    net.serve(Response(302, headers=[("Location", "https://gone.test/")]), "openpgpkey.mail.test")
    assert find(context, ADDRESS) == ({}, [errors.Unreachable])
    assert len(direct.requests) == 1


def test_wkd_counts_only_for_the_address_asked_for(context, net, bob):
    net.serve(Response(200, bob("--export").stdout), "openpgpkey.mail.test")
    found, _ = find(context, ADDRESS)
    assert list(found) == [bob.name]
    assert user_ids(found[bob.name]) == {f"Bob <{ADDRESS}>"}
    assert find(context, "carol@mail.test") == ({}, [errors.BadAnswer])


def test_an_address_that_the_key_did_not_sign_does_not_count(context, net, bob):
    (eve,) = read_certs([bob.export(bob.other)])
    pasted = Part(Identity.user_id(ADDRESS), eve.unverified_identities[0].signatures)
    answering(net, bytes(replace(eve, unverified_identities=(*eve.unverified_identities, pasted))))
    assert find(context, ADDRESS) == ({}, [errors.BadAnswer])
    assert user_ids(find(context, bob.other)[0][bob.other]) == {"Eve <eve@mail.test>"}


def test_a_fingerprint_must_match(context, net, bob):
    (real,), (eve,) = (read_certs([bob.export(each)]) for each in (bob.name, bob.other))
    answering(net, bytes(replace(eve, unverified_subkeys=real.subkeys)))
    for typed in (bob.name, bob.name[-16:], bob.signing, bob.signing[-16:]):
        assert find(context, typed) == ({}, [errors.BadAnswer])
    answering(net, bob.export())
    assert list(find(context, bob.name)[0]) == list(find(context, bob.signing)[0]) == [bob.name]
    assert not find(context, bob.encrypting)[0]  # Any key could claim this one.


def test_no_secrets_and_no_local_certifications_arrive(context, net, gpg):
    signer, name = gpg.generate("Ann <ann@mail.test>"), gpg.generate("Cy <cy@mail.test>")
    gpg("-u", signer, "--quick-lsign-key", name)
    data = gpg("--export-options", "backup", "--export-secret-keys", name).stdout
    (sent,) = read_certs([data])
    assert sent.has_secret
    assert not all(each.is_exportable for each in sent.unverified_signatures)
    answering(net, data)
    cert = find(context, name)[0][name].cert
    assert not cert.has_secret
    assert all(each.is_exportable for each in cert.unverified_signatures)


def test_of_a_flood_only_signatures_by_held_keys_stay(context, net, gpg, monkeypatch):
    name, friend, stranger = (gpg.generate(each) for each in ("Cy", "Friend", "Stranger"))
    for signer in (friend, stranger):
        gpg("-u", signer, "--quick-sign-key", name)
    import_keys(context, [gpg.export(friend)])
    answering(net, gpg.export(name))

    def issuers():
        return {
            each.issuers[0].hex().upper()
            for each in find(context, name)[0][name].cert.unverified_signatures
        }

    assert issuers() == {name, friend, stranger}
    monkeypatch.setattr(answers, "FLOOD", 1)
    assert issuers() == {name, friend}


def test_each_copy_of_a_key_counts_towards_the_limit(context, net, bob):
    answering(net, bob("--export", bob.name).stdout * (answers.KEYS + 1))
    assert find(context, bob.name) == ({}, [errors.BadAnswer])


def test_one_failure_hides_nothing_and_one_revocation_is_enough(context, net, gpg):
    name = gpg.generate("Cy <cy@mail.test>")
    stale = gpg.export(name)
    revoke(gpg, name)
    replies = Response(429), Response(200, stale[:300]), Response(200, stale)
    net.use(hkp=[net.serve(each).url for each in (*replies, Response(200, gpg.export(name)))])
    found, failures = find(context, name)
    assert failures == [errors.RateLimited, errors.BadAnswer]
    assert found[name].view.status == Status.REVOKED
    assert len(found[name].places) == 2
