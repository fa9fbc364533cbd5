import pytest

from pgpgui.exchange.servers import Hkp, KeyFile, preferred
from pgpgui.openpgp.cert.states import Status
from pgpgui.operations.exchange.refreshing import apply_updates, fetch_updates, plan_refresh
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.keys.merging import Change
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import OFFLINE
from tests.support.servers import Response, revoke

EARLIER = "--faked-system-time", "20200101T000000"


def held(context, gpg, *names):
    made = [gpg.generate(f"{each} <{each.lower()}@mail.test>", options=EARLIER) for each in names]
    import_keys(context, [gpg.export()])
    return made


def fetch(context, names, kind="servers"):
    return fetch_updates(context, getattr(plan_refresh(context, names), kind))


@pytest.mark.parametrize("server", ["onak", "vks", "hockeypuck"])
def test_new_revocations_come_first(context, gpg, request, server):
    holder = request.getfixturevalue(server)
    names = same, absent, grown, revoked = held(context, gpg, "Ann", "Bob", "Cy", "Di")
    gpg("--quick-add-key", grown, "cv25519", "encr")
    revoke(gpg, revoked)
    for name in (same, grown, revoked):
        holder.add(gpg.export(name))  # The verifying server hands them out with no user ID.
    report = apply_updates(context, fetch(context, names))
    assert [(each.fingerprint, each.change) for each in report] == [
        (revoked, Change.UPDATED),
        (grown, Change.UPDATED),
        (same, Change.UNCHANGED),
        (absent, None),
    ]
    assert report[0].revocations[0].startswith("The key was revoked on")
    assert report[1].news[0].endswith("is new.")
    assert list_keys(context).entries[revoked].status == Status.REVOKED
    assert not any(each.revocations for each in apply_updates(context, fetch(context, names)))


def test_a_revoked_user_id_and_a_new_expiry_are_named(context, gpg, net):
    (name,) = held(context, gpg, "Ann")
    gpg("--quick-add-uid", name, "Ann <ann@new.test>")
    gpg("--quick-revoke-uid", name, "Ann <ann@mail.test>")
    gpg("--quick-set-expire", name, "20800101T120000")
    net.use(hkp=[net.serve(Response(200, gpg.export(name))).url])
    (result,) = apply_updates(context, fetch(context, [name]))
    assert result.revocations[0].startswith("The user ID Ann <ann@mail.test> was revoked")
    assert result.news == (
        "The key now has the expiry date 2080-01-01.",
        "The user ID Ann <ann@new.test> is new.",
    )


def test_a_directory_can_revoke_another_user_id_that_is_held(context, gpg, net):
    (name,) = held(context, gpg, "Ann")
    gpg(*EARLIER, "--quick-add-uid", name, "Ann <ann@old.test>")
    import_keys(context, [gpg.export()])
    gpg("--quick-revoke-uid", name, "Ann <ann@old.test>")
    gpg("--quick-add-uid", name, "Ann <ann@new.test>")
    net.serve(Response(200, gpg.export()), "openpgpkey.mail.test")
    (result,) = apply_updates(context, fetch(context, [name], "directories"))
    assert result.revocations[0].startswith("The user ID Ann <ann@old.test> was revoked")
    assert not result.news


def test_a_refresh_never_adds_a_key(context, gpg, net):
    (name,) = held(context, gpg, "Ann")
    gpg.generate("Another Ann <ann@mail.test>")
    net.serve(Response(200, gpg.export()), "openpgpkey.mail.test")
    fetched = fetch(context, [name], "directories")
    assert [each.change for each in apply_updates(context, fetched)] == [Change.UNCHANGED]
    assert list(list_keys(context).entries) == [name]
    with context.keyring.writing() as store:
        store.delete(name)
    assert apply_updates(context, fetched) == []
    assert not list_keys(context).entries


def test_a_server_that_limits_us_is_left_alone(context, gpg, net):
    names = held(context, gpg, "Ann", "Bob", "Cy")
    limited, other = net.serve(Response(429)), net.serve(Response(200, gpg.export()))
    net.use(vks=[limited.url], hkp=[other.url])
    fetched = fetch(context, names)
    assert (len(limited.requests), len(other.requests)) == (1, 3)
    assert ["too many requests" in each for each in fetched.problems] == [True]
    assert [each.is_complete for each in apply_updates(context, fetched)] == [False] * 3


def test_going_offline_stops_a_refresh_and_keeps_what_came(context, gpg, net):
    names = held(context, gpg, "Ann", "Bob")
    revoke(gpg, names[0])

    def answer(_):
        change_setting(context, OFFLINE, True)
        return Response(200, gpg.export())

    site = net.serve(answer)
    net.use(hkp=[site.url])
    first, second = apply_updates(context, fetch(context, names))
    assert len(site.requests) == 1
    assert first.revocations
    assert not second.is_complete


def test_a_preferred_server_is_a_server_or_a_file():
    assert preferred("hkps://a.test") == preferred("https://a.test/") == Hkp("https://a.test")
    assert preferred("https://a.test/me.asc") == KeyFile("https://a.test/me.asc")
