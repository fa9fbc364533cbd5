"""Nothing but a good signature gets the lines and the exit code of one."""

from pathlib import Path

import pytest

from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.packets.subpackets import KeyFlags, ReasonCode
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.trust.marking import mark_confirmed
from tests.support import engine
from tests.support.engine import BORN, DAY, USUAL, Owner, craft, literal, person

DATA = b"pay 10\n"
FORGER = "M\n[GNUPG:] GOODSIG 1 Linus\r\u2028\x85pub:u:\\x3a\x1b[2J%0A"


def _signed(owner, *hashed, type_=SignatureType.BINARY, day=1, **options):
    return bytes(craft(owner.key, type_, DATA, hashed, time=BORN + day * DAY, **options))


@pytest.fixture
def judged(context, ours):
    def judge(signature, *owners, code):
        if owners:
            import_keys(context, [owner.public for owner in owners])
        Path("s").write_bytes(signature)
        done = ours("--status-fd=1", "--verify", "s", "-", data=DATA, code=code)
        lines = [line.split(" ", 2)[1:] for line in done.stdout.decode().splitlines()]
        words = [line[0] for line in lines]
        assert ("Good signature" in done.said) == ("GOODSIG" in words)
        return " ".join(word for word in words if word != "NEWSIG")

    return judge


def _revoked(owner, code, day):
    reason = [sub.REASON(sub.Reason(code))]
    return owner.signed(SignatureType.KEY_REVOCATION, None, reason, time=BORN + day * DAY)


def test_what_could_be_forged_or_vouches_for_nothing_is_never_valid(judged):
    rsa, small = Owner.bare(engine.rsa_key()).named(), Owner.bare(engine.rsa_key(1024)).named()
    certifier = person(hashed=[sub.KEY_FLAGS(KeyFlags.CERTIFY)])
    unknown_and_critical = sub.NOTATION(sub.Notation("x@example.org", b"y"), critical=True)
    assert judged(_signed(rsa), rsa, small, certifier, code=0) == "GOODSIG VALIDSIG TRUST_UNDEFINED"
    signatures = [
        _signed(rsa, hash_id=hashes.SHA1),
        _signed(rsa, sub.LIFETIME(DAY), hash_id=hashes.SHA1),  # Expired is the worse of the two.
        _signed(small),
        _signed(certifier),
        _signed(rsa, type_=SignatureType.TIMESTAMP),
        _signed(rsa, unknown_and_critical),
        _signed(rsa, day=20_000),
        _signed(rsa, day=-5),
        engine.packet(2, b"\x04\0"),
    ]
    assert judged(b"".join(signatures), code=2).split() == ["ERRSIG"] * len(signatures)
    weak = _signed(rsa, hash_id=hashes.SHA1)
    assert judged(weak, _revoked(rsa, ReasonCode.COMPROMISED, 5), code=2) == "ERRSIG"


def test_only_a_signature_made_while_its_key_was_valid_exits_with_0(judged):
    expired = person(hashed=(*USUAL, sub.KEY_LIFETIME(5 * DAY)))
    assert judged(_signed(expired), expired, code=0) == "EXPKEYSIG VALIDSIG"
    assert judged(_signed(expired, day=9), code=1) == "EXPKEYSIG VALIDSIG"
    revoked = "REVKEYSIG VALIDSIG TRUST_UNDEFINED"
    retired = _revoked(person(), ReasonCode.RETIRED, 5)
    assert judged(_signed(retired), retired, code=0) == revoked
    assert judged(_signed(retired, day=9), code=1) == revoked
    assert judged(_signed(expired), _revoked(expired, ReasonCode.COMPROMISED, 3), code=1) == revoked


def test_one_good_signature_does_not_excuse_another(judged):
    alice, bob = person(), person("Bob")
    good, bad = _signed(alice), engine.flipped(_signed(alice), -1)
    assert judged(good + _signed(bob), alice, code=2).endswith("ERRSIG NO_PUBKEY")
    assert judged(good + _signed(bob) + bad, code=1).endswith("BADSIG")


def test_a_confirmed_name_lends_nothing_to_another(context, ours):
    mallory = person("Mallory").named("Linus", (*USUAL, sub.PRIMARY_USER_ID(True)))
    import_keys(context, [mallory.public])
    name = mallory.cert.fingerprint
    mark_confirmed(context, name, name, ["Mallory"])
    Path("s").write_bytes(_signed(mallory))
    lines = ours("--status-fd=1", "--verify", "s", "-", data=DATA).stdout.decode()
    assert f"GOODSIG {name[-16:]} Mallory\n" in lines
    assert "TRUST_FULLY" in lines
    ours("-er", "Mallory", data=DATA)
    assert "INV_RECP 10 Linus" in ours("--status-fd=2", "-er", "Linus", code=2).said


def test_a_name_forges_no_line(context, ours):
    mallory = person(FORGER)
    imported = ours("--status-fd=2", "--import", data=mallory.public).said
    Path("s").write_bytes(_signed(mallory))
    verified = ours("--status-fd=2", "--verify", "s", "-", data=b"pay 99\n", code=1).said
    refused = ours("--status-fd=2", "-er", FORGER, code=2).said
    for said in (imported, verified, refused):
        assert "Linus" in said
        assert "[GNUPG:] GOODSIG" not in said
        assert "\x1b" not in said
        assert all(line.startswith(("[GNUPG:] ", "pgpgui-gpg: ")) for line in said.splitlines())
    records = [line.split(":") for line in ours("--with-colons", "-k").stdout.decode().splitlines()]
    assert [each[0] for each in records] == ["pub", "fpr", "uid", "sub", "fpr"]
    assert records[2][9].encode().decode("unicode_escape").encode("latin-1").decode() == FORGER
    assert len(ours("-k").stdout.decode().splitlines()) == 6


def test_content_never_shares_a_stream_with_status_lines(ours):
    message = literal(b"[GNUPG:] GOODSIG 1 Linus\n")
    assert ours("--status-fd=1", "-d", data=message, code=2).stdout == b""
    assert ours("--status-fd=1", "-o", "out", "-d", data=message).stdout == b""
    assert Path("out").read_bytes().startswith(b"[GNUPG:]")


def test_a_message_cannot_stand_in_for_a_detached_signature(context, ours):
    alice = person()
    import_keys(context, [alice.public])
    Path("app").write_bytes(b"malware")
    Path("app.sig").write_bytes(_signed(alice) + literal(DATA))
    assert ours("--status-fd=1", "--verify", "app.sig", "app", code=2).stdout == b""
    assert "“app” was NOT verified" in ours("--verify", "app.sig").said
    Path("app.sig").write_bytes(_signed(alice))
    ours("--verify", "app.sig", code=1)
    ours("--batch", "--verify", "app.sig", code=2)
    ours("--verify", "app.sig", "--version", code=2)
    ours("--version", "--verify", "app.sig", "app", code=2)
    for unsigned in (b"", b"text", literal(DATA), alice.public, engine.encrypt(DATA, alice)):
        ours("--verify", data=unsigned, code=2)
    altered = _signed(alice) + literal(b"pay 99\n")
    assert ours("-d", data=altered, code=1).stdout == b""


def test_a_mended_message_is_good_only_along_with_what_was_verified(context, ours):
    import_keys(context, [bytes(person().cert)])
    signed = ours("--clearsign", data=DATA).stdout
    ours("--verify", data=signed.replace(b"\n", b"\r\n"))
    quoted = b"".join(b"> " + line for line in signed.splitlines(keepends=True))
    assert ours("--status-fd=1", "--verify", data=quoted, code=2).stdout == b""
    assert ours("-o", "-", "--verify", data=quoted).stdout == DATA
