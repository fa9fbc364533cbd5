"""Whose expiry holds when a key's user IDs state different ones. GnuPG is the judge."""

import pytest

from pgpgui.openpgp.cert.generate import sign_part
from pgpgui.openpgp.packets import subpackets as sub
from tests.support.webs import BORN, DAY, Network

SOON, LATE = 9000 * DAY, 9900 * DAY


@pytest.mark.parametrize(
    ("older", "newer", "is_revoked", "ours", "theirs"),
    [
        (SOON, LATE, False, LATE, LATE),
        (LATE, SOON, False, SOON, SOON),
        (SOON, None, False, SOON, SOON),
        (None, SOON, False, SOON, SOON),
        (SOON, LATE, True, SOON, SOON),
        (SOON, 0, False, None, SOON),  # RFC 9580 section 5.2.3.13: zero means never.
    ],
)
def test_the_newest_stated_expiry_holds(context, gpg, older, newer, is_revoked, ours, theirs):
    web = Network()
    cert = web.person("A", domains=("example.org", "example.net"))
    signer = cert.secrets[0].unlock()
    parts, cert = cert.unverified_identities, cert.keeping(lambda _: False)
    for index, lifetime in enumerate((older, newer)):
        hashed = [sub.PRIMARY_USER_ID(index == 0)]
        if lifetime is not None:
            hashed.append(sub.KEY_LIFETIME(lifetime))
        identity = parts[index].subject
        cert = cert.adding(sign_part(cert, signer, 0x13, identity, BORN + index, hashed), identity)
    web.certs["A"] = cert
    if is_revoked:
        web.withdraw("A", "A", index=1)
    gpg.add(bytes(web.certs["A"].without_secrets()))
    assert [record[6] for record in gpg.colons() if record[0] == "pub"] == [str(BORN + theirs)]
    assert context.view(web.certs["A"]).primary.expires == (ours and BORN + ours)
