"""Merging any copies of a key gives the same whatever their order, and loses nothing."""

from collections import Counter
from dataclasses import replace
from functools import cache, partial, reduce

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from pgpgui.openpgp.cert.edit import expiry, identities, revocation, subkeys
from pgpgui.openpgp.cert.edit.draft import Edit
from pgpgui.openpgp.cert.generate import PROFILES, generate, sign_part
from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.cert.parse import read_cert, read_certs
from pgpgui.openpgp.cert.secrets import unlock_with
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.packets.subpackets import KeyFlags, Reason
from pgpgui.openpgp.policy import DEFAULT
from tests.support.engine import flipped

BORN, DAY = 1_700_000_000, 86400
A, B, C = map(Identity.user_id, "ABC")
checked = settings(max_examples=100, deadline=None, database=None)
both_versions = pytest.mark.parametrize("profile", ["default", "rfc9580"])


@cache
def history(profile):
    """One key as changed on several computers in the same second, and as tampered with."""
    base = generate(["A", "B"], time=BORN, expires=BORN + 9 * DAY, profile=PROFILES[profile])
    other = generate(["Other"], time=BORN, expires=None, profile=PROFILES[profile])
    changes = [
        *(partial(expiry.set_expiry, expires=end) for end in (None, BORN + DAY, BORN + 99 * DAY)),
        partial(identities.add_identity, identity=C, primary=True),
        partial(identities.add_identity, identity=Identity.photo(b"\xff\xd8")),
        partial(identities.make_primary, identity=B),
        partial(identities.revoke_identity, identity=B, reason=Reason(32)),
        partial(subkeys.add_subkey, flags=KeyFlags.SIGN, expires=None),
        partial(subkeys.replace_subkey, key=base.keys[1], expires=None),
        partial(subkeys.revoke_subkey, key=base.keys[1], reason=Reason(2)),
        *(partial(revocation.revoke_key, reason=Reason(code)) for code in (1, 2, 3)),
        *[partial(revocation.name_revoker, revoker=other.key, sensitive=True)]
        * (profile == "default"),
    ]
    copies = [base]
    for change in changes:
        edit = Edit(CertView(base, DEFAULT, BORN + 100), unlock_with())
        change(edit)
        copies.append(edit.finish())
    signer, genuine = other.secrets[0].unlock(), base.unverified_identities[0].signatures[0]
    for hashed in ([], [sub.EXPORTABLE(False)]):
        said = sign_part(base, signer, SignatureType.GENERIC, A, BORN + 5, hashed)
        copies.append(base.adding(said, A))
    # Copies that say the same as a genuine signature are weeded out: see test_strangers.py.
    false = Signature.parse(Packet(2, flipped(genuine.packet.body, genuine.covered_end - 1)))
    copies.append(base.adding(false, A).adding(false, C))
    copies.append(replace(base, unverified_others=(Part(Packet(50, b"from the future")),)))
    return copies


@st.composite
def partial_copy(draw, profile):
    """As from a key server or a minimal export: shuffled, and with things left out."""

    def some(things):
        return tuple(each for each in draw(st.permutations(things)) if draw(st.integers(0, 4)))

    def thinned(parts):
        return tuple(replace(part, signatures=some(part.signatures)) for part in some(parts))

    cert = draw(st.sampled_from(history(profile)))
    primary = replace(cert.primary, signatures=some(cert.primary.signatures))
    kept = Cert(
        primary,
        thinned(cert.unverified_identities),
        thinned(cert.subkeys),
        some(cert.unverified_others),
    )
    secrets = [each for each in some(cert.secrets) if each.public in kept.keys]
    if profile == "default" and draw(st.booleans()):
        secrets = [SecretKey.stub(each.public, is_subkey=each.is_subkey) for each in secrets]
    return replace(kept, unverified_secrets=tuple(secrets))


def facts(cert):
    """Every part, every signature with the part that it is on, and every real secret."""
    parts = cert.primary, *cert.unverified_identities, *cert.subkeys, *cert.unverified_others
    found = [(part.subject, each) for part in parts for each in (None, *part.signatures)]
    return Counter([*found, *(each for each in cert.secrets if not each.is_stub)])


def meaning(cert):
    view = CertView(cert, DEFAULT, BORN + 2 * DAY)
    keys = {key.public: replace(key, secret=key.has_real_secret) for key in view.keys}
    return keys, view.identities, set(view.revokers), view.preference(sub.CIPHERS)


def copies_of(data, profile):
    return data.draw(st.lists(partial_copy(profile), min_size=2, max_size=5))


@both_versions
@seed(1)
@checked
@given(data=st.data())
def test_neither_order_nor_grouping_matters(profile, data):
    copies = copies_of(data, profile)
    others = data.draw(st.permutations(copies))
    cut = data.draw(st.integers(1, len(copies) - 1))
    one = reduce(merge, copies)
    other = merge(reduce(merge, others[:cut]), reduce(merge, others[cut:]))
    assert facts(one) == facts(other)
    assert meaning(one) == meaning(other)


@both_versions
@seed(2)
@checked
@given(data=st.data())
def test_nothing_is_lost_invented_or_doubled(profile, data):
    copies = copies_of(data, profile)
    merged, expected = reduce(merge, copies), Counter({f for c in copies for f in facts(c)})
    assert facts(merged) == expected
    assert facts(read_cert(bytes(merged))) == expected
    (from_one_file,) = read_certs([b"".join(map(bytes, copies))])
    assert facts(from_one_file) == expected
    assert reduce(merge, copies, merged) == merged
