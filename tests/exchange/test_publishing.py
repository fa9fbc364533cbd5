import pytest

from pgpgui.exchange import errors
from pgpgui.exchange.query import Query
from pgpgui.operations.finding import look_up
from pgpgui.operations.importing import import_keys
from pgpgui.operations.network import places
from pgpgui.operations.publishing import publish, request_verification, write_directory
from tests.support.peers import Gpg
from tests.support.product import own_key
from tests.support.servers import Response, wkd_tree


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
    assert not all(each.is_exportable for each in context.keyring.get(name).signatures)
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
