"""Limits on trust signatures fail closed, and no copy or expression multiplies the work."""

import pytest

from pgpgui.openpgp import limits as bounds
from pgpgui.openpgp.cert.generate import generate
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.wire import counted
from pgpgui.operations.trust.certifying import set_owner_trust
from pgpgui.operations.trust.explaining import explain_key
from pgpgui.store import vouches
from pgpgui.trust import claims, expressions
from pgpgui.trust.certification import State, verified
from pgpgui.trust.levels import OwnerTrust
from tests.support.webs import BORN, Network, user_id, validities_in

DOMAINS = "example.org", "example.net", "example.com"
ORG, NET = rb"\.org>$" + b"\0", rb"\.net>$" + b"\0"


@pytest.fixture
def web():
    """A has certified T in three domains."""
    network = Network()
    network.person("Me", "ultimate")
    network.person("T", domains=DOMAINS)
    for index in range(len(DOMAINS)):
        network.sign("A", "T", index=index)
    return network


def limits(*bodies, critical=False):
    return [sub.Subpacket(sub.EXPRESSION.type, critical, body) for body in bodies]


def confirmed(validities):
    return [each[-3:] for each in DOMAINS if validities[user_id("T", each)] == "full"]


def calls_of(monkeypatch, owner, name):
    calls, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or real(*given))
    return calls


def with_unhashed(signature, subpackets):
    body = signature.packet.body
    area = counted(sub.join(subpackets), 2)
    changed = body[: signature.covered_end] + area + body[signature.areas_end :]
    return Signature.parse(Packet(Tag.SIGNATURE, changed))


@pytest.mark.parametrize(
    ("bodies", "expected"),
    [
        ([], ["org", "net", "com"]),
        ([ORG, NET], ["org", "net"]),
        ([ORG] * 1000 + [NET], ["org", "net"]),
        ([ORG, b"(\0", b"com"], ["org"]),
        ([b"x)|(.\0", b"(\0", b")\0"], []),
        ([ORG[:-1]], []),
        ([b""], []),
        ([b"x\0|.\0"], []),
        ([b"[^\xff]\0"], []),
        ([b".|" + b"x" * 2048 + b"\0"], []),
        ([ORG, *(b"x%d\0" % number for number in range(64)), NET], ["org"]),
    ],
)
def test_any_readable_expression_may_match(web, context, bodies, expected):
    web.sign("Me", "A", trust=(1, 120), more=limits(*bodies))
    assert confirmed(web.ours(context)) == expected
    set_owner_trust(context, [web["T"]], OwnerTrust.NEVER)  # Now from the rows that were kept.
    assert confirmed(validities_in(context)) == expected
    assert validities_in(context)[user_id("A")] == "full"


def test_a_critical_expression_without_its_nul_voids_the_signature(web, context):
    web.sign("Me", "A", trust=(1, 120), more=limits(ORG[:-1], critical=True))
    assert set(web.ours(context).values()) == {"ultimate", "unknown"}


def test_each_signature_on_a_path_must_match(web, context):
    web.sign("Me", "Meta", trust=(2, 120), more=limits(ORG, NET))
    web.sign("Meta", "A", trust=(1, 120), more=limits(NET, b"com>\0"))
    assert confirmed(web.ours(context)) == ["net"]


@pytest.mark.parametrize("bodies", [[b"\1"], [b"\1\x78\0"], [b"\1\x78", b""], [b"", b"\1\x78"]])
def test_a_malformed_trust_subpacket_delegates_nothing(web, context, bodies):
    web.sign("Me", "A", more=[sub.Subpacket(sub.TRUST.type, False, body) for body in bodies])
    assert confirmed(web.ours(context)) == []


def test_within_one_second_the_limited_signature_stands(web, context):
    for bodies in ([], [ORG], [ORG, NET]):
        web.sign("Me", "A", trust=(1, 120), more=limits(*bodies))
    assert confirmed(web.ours(context)) == ["org"]


def test_what_the_first_edition_kept_is_made_again(web, context, monkeypatch):
    web.sign("Me", "A", trust=(1, 120), more=limits(ORG[:-1]))
    with monkeypatch.context() as earlier:
        earlier.setattr(vouches, "EDITION", 1)
        earlier.setattr("pgpgui.trust.certification.expressions_in", lambda _: None)
        assert confirmed(web.ours(context)) == ["org", "net", "com"]
    assert confirmed(validities_in(context)) == []


def test_copies_of_a_certification_are_verified_once(web, context, monkeypatch):
    web.sign("Me", "A")
    cert, me = web.certs["A"], web.certs["Me"].key
    part = cert.unverified_identities[0]
    for number in range(50):
        junk = sub.Subpacket(100, False, bytes([number]))
        cert = cert.adding(with_unhashed(part.signatures[-1], [junk]), part.subject)
    web.certs["A"] = cert
    web.store(context)
    checks = calls_of(monkeypatch, Signature, "is_sound")
    assert validities_in(context)[user_id("A")] == "full"
    assert len(explain_key(context, web["A"]).explanation.findings) == 1
    assert len(list(verified(cert, user_id("A"), me))) == 1
    assert len([key for _, key, _ in checks if key == me]) <= 4


def test_certifications_by_a_slow_key_are_not_checked(web, context, monkeypatch):
    web.sign("Me", "A")
    web.store(context)
    me = web.certs["Me"].key
    monkeypatch.setattr(bounds, "SLOW_CHECK", me.material.check_cost - 1)
    checks = calls_of(monkeypatch, Signature, "is_sound")
    assert validities_in(context)[user_id("A")] == "unknown"
    (finding,) = explain_key(context, web["A"]).explanation.findings
    assert finding.state is State.SLOW_KEY
    assert list(verified(web.certs["A"], user_id("A"), me)) == []
    assert me not in [key for _, key, _ in checks]


def test_many_named_issuers_neither_hide_the_signed_one_nor_add_work(web):
    cert, maker = web.certs["T"], web.certs["A"].key
    part = cert.unverified_identities[0]
    others = [sub.ISSUER(sub.Fingerprint(4, number.to_bytes(20))) for number in range(1000)]
    crowded = with_unhashed(part.signatures[-1], others)
    cert = cert.keeping(lambda each: each != part.signatures[-1]).adding(crowded, part.subject)
    by_issuer = claims.claims_in(bytes(cert))[user_id("T")]
    assert maker.key_id in by_issuer
    assert len(by_issuer) == 3


def test_signatures_on_a_huge_user_id_are_not_tried(web):
    web.certs["Huge"] = generate(["h" * 70_000], time=BORN, expires=None, signing_only=True)
    web.sign("Me", "Huge")
    assert claims.claims_in(bytes(web.certs["Huge"])) == {}


def test_many_grants_read_each_certification_and_expression_once(web, context, monkeypatch):
    for number in range(10):
        web.sign("Me", f"Meta{number}", trust=(2, 120), more=limits(ORG, b"x%d\0" % number))
        web.sign(f"Meta{number}", "A", trust=(1, 120), more=limits(b"example\0"))
    reads = calls_of(monkeypatch, vouches.StoredRecords, "statements")
    compiled = calls_of(monkeypatch, expressions, "_compiled")
    web.sign("A", "Forged", forged=True)
    assert confirmed(web.ours(context)) == ["org"]
    assert len(reads) == len(set(reads))
    assert compiled.count(("example",)) == 1
