import json

import pytest

from pgpgui.exchange import errors
from pgpgui.exchange.query import Query
from pgpgui.operations.exchange.finding import look_up
from pgpgui.operations.exchange.network import places
from pgpgui.operations.exchange.publishing import (
    AlreadyPublished,
    publish,
    request_verification,
    write_directory,
)
from pgpgui.operations.keys.importing import import_keys
from tests.support.peers import Gpg
from tests.support.product import own_key
from tests.support.servers import Response, revoke, wkd_tree


def test_onak_takes_our_key_and_gnupg_encrypts_to_its_copy(context, onak, gpg):
    name = own_key(context)
    assert publish(context, name, places(context).servers[0]) is None
    gpg.add(onak.get(name))
    assert gpg("--trust-model", "always", "-r", "alice@example.org", "-e", data=b"x").stdout


def test_an_address_is_found_only_once_it_is_verified(context, vks):
    name, (server,), address = own_key(context), places(context).servers, "alice@example.org"
    receipt = publish(context, name, server)
    assert (receipt.addresses, vks.mailed) == ({address: "unpublished"}, [])
    receipt = request_verification(context, name, server, receipt, [address])
    assert (receipt.addresses, vks.mailed) == ({address: "pending"}, [address])
    assert not look_up(context, Query.parse(address)).candidates
    vks.follow_link(address)
    assert look_up(context, Query.parse(address)).candidates[0].cert.fingerprint == name


def test_secrets_and_local_certifications_are_not_sent(context, vks, gpg):
    signer, name = gpg.generate("Ann <ann@mail.test>"), gpg.generate("Cy <cy@mail.test>")
    gpg("-u", signer, "--quick-lsign-key", name)
    import_keys(context, [gpg("--export-options", "backup", "--export-secret-keys").stdout])
    assert not all(each.is_exportable for each in context.keyring.get(name).unverified_signatures)
    publish(context, name, places(context).servers[0])
    sent = vks.site.requests[0].body.decode("unicode_escape").split('"')[3]
    packets = gpg("--list-packets", data=sent).stdout.decode()
    assert ":public key packet:" in packets
    assert "secret" not in packets
    assert signer[-16:] not in packets


def test_the_servers_reason_is_shown(context, vks):
    vks.is_in_maintenance = True
    with pytest.raises(errors.Unavailable, match="Database maintenance"):
        publish(context, own_key(context), places(context).servers[0])


@pytest.mark.parametrize(
    "response",
    [
        Response(200, b"<html>Sign in to this network</html>"),
        Response(200, b"[1]"),
        Response(200, b'{"key_fpr": "AB", "status": {}, "token": "t"}'),
        Response(307, headers=[("Location", "/elsewhere")]),
    ],
)
def test_an_upload_that_was_not_confirmed_is_an_error(context, net, response):
    site = net.serve(response)
    net.use(vks=[site.url])
    with pytest.raises(errors.BadAnswer):
        publish(context, own_key(context), places(context).servers[0])
    assert len(site.requests) == 1


def publish_there(context, name):
    return publish(context, name, places(context).servers[0])


@pytest.mark.parametrize(
    ("profile", "has_v2", "path"),
    [
        ("default", False, "/pks/add"),
        ("default", True, "/pks/add"),
        ("rfc9580", True, "/pks/v2/certs"),
    ],
)
def test_hockeypuck_takes_a_key_once(context, hockeypuck, profile, has_v2, path):
    name, hockeypuck.has_v2 = own_key(context, profile=profile), has_v2
    assert publish_there(context, name) is None
    assert [each.target for each in hockeypuck.site.requests] == [path]
    assert isinstance(publish_there(context, name), AlreadyPublished)


def test_a_refusal_with_the_status_for_success_is_an_error(context, hockeypuck):
    invalid, blocked = own_key(context), own_key(context)
    hockeypuck.invalid, hockeypuck.blocked = {invalid}, {blocked}
    with pytest.raises(errors.NotPublished, match=r"refused the key \(no valid self-signatures"):
        publish_there(context, invalid)
    with pytest.raises(errors.NotPublished, match="did not take the key"):
        publish_there(context, blocked)
    hockeypuck.has_v2 = False
    with pytest.raises(errors.NotPublished, match="did not take the key"):
        publish_there(context, own_key(context, profile="rfc9580"))


def test_onak_does_not_take_a_version_6_key(context, onak):
    with pytest.raises(errors.NotPublished, match="did not confirm"):
        publish_there(context, own_key(context, profile="rfc9580"))


@pytest.mark.parametrize(
    "body", ["", "<html>Sign in</html>", '{"inserted": ["AB"]}', '{"ignored": ["NAME"]}', "[1]"]
)
def test_an_hkp_upload_that_left_no_key_there_is_an_error(context, net, body):
    name = own_key(context)
    net.use(hkp=[net.serve(Response(200, body.replace("NAME", name).encode())).url])
    with pytest.raises(errors.NotPublished):
        publish_there(context, name)


@pytest.mark.parametrize(
    "change",
    [
        revoke,
        lambda gpg, name: gpg("--quick-add-key", name, "cv25519", "encr"),
        lambda gpg, name: gpg("--quick-add-uid", name, "Ann <ann@new.test>"),
        lambda gpg, name: gpg("--quick-set-expire", name, "20800101T120000"),
    ],
)
def test_an_update_counts_only_once_the_server_hands_it_out(context, net, gpg, change):
    name = gpg.generate("Ann <ann@mail.test>", options=("--faked-system-time", "20200101T000000"))
    stale = gpg.export(name)
    change(gpg, name)
    import_keys(context, [gpg.export(name)])
    net.use(hkp=[net.serve(Response(200, stale)).url])
    with pytest.raises(errors.NotPublished, match="did not take all"):
        publish_there(context, name)
    net.use(hkp=[net.serve(Response(200, gpg.export(name))).url])
    assert publish_there(context, name) is None


def test_a_verifying_server_must_take_the_revocation(context, net, vks, gpg):
    name = gpg.generate("Ann <ann@mail.test>")
    stale = gpg.export(name)
    revoke(gpg, name)
    import_keys(context, [gpg.export(name)])
    assert publish_there(context, name).addresses == {}
    receipt = json.dumps({"key_fpr": name, "token": "t", "status": {"ann@mail.test": "published"}})
    deaf = net.serve(lambda request: Response(200, receipt.encode() if request.body else stale))
    net.use(vks=[deaf.url])
    with pytest.raises(errors.NotPublished, match="did not take all"):
        publish_there(context, name)


def test_our_directory_has_the_files_that_gnupg_writes(context, gpg, tmp_path):
    addresses = "Ann.Å@Mail.test", "info@mail.test"
    name = gpg.generate("Ann <ann@home.test>")
    for address in addresses:
        gpg("--quick-add-uid", name, f"Ann <{address}>")
    import_keys(context, [gpg.export(secret=True)])
    theirs = wkd_tree(gpg, tmp_path / "theirs", *((name, each) for each in addresses))
    ours, count = write_directory(context, [name], "mail.test", tmp_path)

    def contents(root):
        found = {"policy": (root / "policy").is_file()}
        for path in (root / "hu").iterdir():
            rows = judge.colons("--show-keys", path)
            found[path.name] = [(row[0], row[9]) for row in rows]
        return found

    assert count == 2
    with Gpg() as judge:
        assert contents(ours) == contents(ours / "mail.test") == contents(theirs / "mail.test")
    assert all(path.stat().st_mode & 0o004 for path in (ours.parent, *ours.parent.rglob("*")))
    assert write_directory(context, [name], "mail.test", tmp_path)[0] != ours
