"""Revocations that come without their key or its user IDs, and version 6 keys."""

import gzip

import pysequoia as sq
import pytest

from pgpgui.exchange import errors
from pgpgui.exchange.query import Query
from pgpgui.openpgp.cert.states import Status
from pgpgui.operations.exchange.finding import look_up
from pgpgui.operations.exchange.refreshing import apply_updates, fetch_updates, plan_refresh
from pgpgui.operations.keys.importing import import_found, import_keys
from pgpgui.operations.keys.merging import Change
from tests.support.servers import Response, public_armor, revoke, saved_revocation

ADDRESS = "ann@mail.test"


def refresh(context, name, kind="servers"):
    fetched = fetch_updates(context, getattr(plan_refresh(context, [name]), kind))
    (result,) = apply_updates(context, fetched)
    return result, fetched.problems


def find(context, typed):
    candidates, failures = look_up(context, Query.parse(typed))
    found = {each.cert.fingerprint: each.view.status for each in candidates}
    return found, [type(error) for _, error in failures]


def bare_revocation(gpg, name):
    return gpg("--dearmor", data=saved_revocation(gpg, name)).stdout


def answering(net, *bodies):
    net.use(hkp=[net.serve(Response(200, each)).url for each in bodies], wkd=False)


@pytest.fixture
def ann(gpg):
    return gpg.generate(f"Ann <{ADDRESS}>")


@pytest.mark.parametrize("has_v2", [False, True])
def test_a_look_up_says_that_the_key_is_revoked(context, gpg, ann, hockeypuck, has_v2):
    valid, hockeypuck.has_v2 = gpg.export(), has_v2
    revoke(gpg, ann)
    hockeypuck.add(gpg.export())
    assert find(context, ann) == ({}, [errors.OnlyRevocation])
    import_keys(context, [valid])
    for typed in (ann, ann[-16:], ADDRESS):
        assert find(context, typed) == ({ann: Status.REVOKED}, [])
    assert context.view(ann).status == Status.VALID
    import_found(context, [look_up(context, Query.parse(ann)).candidates[0].cert])
    assert context.view(ann).status == Status.REVOKED


@pytest.mark.parametrize("order", [1, -1])
def test_a_revocation_from_one_place_counts_for_a_key_from_another(context, net, gpg, ann, order):
    answering(net, *[gpg.export(), bare_revocation(gpg, ann)][::order])
    for typed in (ann, ADDRESS):
        assert find(context, typed) == ({ann: Status.REVOKED}, [])
    import_found(context, [look_up(context, Query.parse(ADDRESS)).candidates[0].cert])
    assert context.view(ann).status == Status.REVOKED


@pytest.mark.parametrize("layout", ["R", "RK", "KR", "RO", "OR", "SR"])
def test_a_revocation_counts_wherever_it_is_in_the_answer(context, net, gpg, ann, layout):
    other = gpg.generate("Bob")
    import_keys(context, [gpg.export()])
    pieces = {
        "R": bare_revocation(gpg, ann),
        "S": bare_revocation(gpg, other),
        "K": gpg("--export", ann).stdout,
        "O": gpg("--export", other).stdout,
    }
    answering(net, public_armor(b"".join(pieces[each] for each in layout)))
    result, problems = refresh(context, ann)
    assert (len(result.revocations), problems) == (1, [])
    assert [context.view(each).status for each in (ann, other)] == [Status.REVOKED, Status.VALID]


def test_a_revocation_in_a_web_key_directory_counts(context, net, gpg, ann):
    import_keys(context, [gpg.export()])
    net.serve(Response(200, bare_revocation(gpg, ann)), "openpgpkey.mail.test")
    assert refresh(context, ann, "directories")[0].revocations


def test_a_revocation_that_does_not_verify_changes_nothing(context, net, gpg, ann):
    other = gpg.generate("Bob")
    import_keys(context, [gpg.export()])
    before, genuine = context.keyring.get(ann), bare_revocation(gpg, ann)
    for body in (genuine[:-1] + bytes([genuine[-1] ^ 1]), bare_revocation(gpg, other)):
        answering(net, body)
        result, problems = refresh(context, ann)
        assert (result.change, result.is_complete, len(problems)) == (None, False, 1)
    assert context.keyring.get(ann) == before
    assert context.view(other).status == Status.VALID


def test_the_bare_revocation_of_a_designated_revoker_counts(context, net, gpg, ann):
    revoker = gpg.generate("Bob")
    gpg("--command-fd", "0", "--edit-key", ann, data=f"addrevoker\n{revoker}\ny\nsave\n")
    import_keys(context, [gpg.export()])
    answering(net, bare_revocation(gpg, revoker))  # Of the revoker's own key.
    assert refresh(context, ann)[0].change is None
    made = gpg("--no-batch", "--command-fd", "0", "--desig-revoke", ann, data="y\n1\n\ny\n").stdout
    packets = sq.packet.PacketPile.from_bytes(made)
    kind = sq.packet.SignatureType.KeyRevocation
    answering(net, next(bytes(each) for each in packets if each.signature_type == kind))
    assert refresh(context, ann)[0].revocations


def test_a_version_6_key_is_found_and_refreshed(context, hockeypuck, gpg, ann):
    secret = sq.Tsk.generate(f"Ann <{ADDRESS}>", profile=sq.Profile.RFC9580)
    cert = secret.extract_certificate()
    name = cert.fingerprint.upper()
    hockeypuck.add(bytes(cert))
    for typed in (name, name[:16], ADDRESS):
        assert find(context, typed) == ({name: Status.VALID}, [])
    hockeypuck.add(gpg.export())
    assert set(find(context, ADDRESS)[0]) == {name, ann}
    import_keys(context, [bytes(cert)])
    assert refresh(context, name)[0].change == Change.UNCHANGED
    hockeypuck.add(bytes(cert) + bytes(cert.revoke(secret.certifier())))
    assert find(context, ADDRESS) == ({ann: Status.VALID, name: Status.REVOKED}, [])
    assert refresh(context, name)[0].revocations


@pytest.mark.parametrize(
    ("status", "kind"), [(501, errors.NotFound), (429, errors.RateLimited), (500, errors.BadAnswer)]
)
def test_a_failure_under_v2_is_not_a_missing_key(context, net, status, kind):
    site = net.serve(lambda request: Response(status if "/v2/" in request.target else 404))
    net.use(hkp=[site.url])
    assert find(context, "AB" * 32) == ({}, [kind])


def test_only_text_without_a_key_means_not_found(context, net, gpg, ann):
    answering(net, public_armor(b""), b"Key not found\n", gzip.compress(gpg.export()))
    assert find(context, ann) == ({}, [errors.NotFound, errors.NotFound, errors.BadAnswer])
