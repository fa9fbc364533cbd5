"""pgpgui-sop's flags and exit codes, as the Stateless OpenPGP draft has them."""

import json
import os
import time
from pathlib import Path

import pytest

from pgpgui import __version__
from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import SignatureType
from tests.support import engine
from tests.support.engine import BORN, Owner, craft
from tests.support.sop import Sop
from tests.support.systems import is_private

quick_s2k = pytest.fixture(engine.quick_s2k, autouse=True)

ALICE, BOB, MUTE = engine.person(), engine.person("Bob"), Owner.bare().named()
KEY, CERT = bytes(ALICE.cert), ALICE.public
SIGNATURE = bytes(craft(ALICE.key, 0, b"x"))
MESSAGE, SIGNED = engine.encrypt(b"x", ALICE), SIGNATURE + engine.literal(b"x")
LOCKED = bytes(ALICE.key.lock(b"pw", is_subkey=False))
CERTIFIER = Owner.bare().named(hashed=[sub.KEY_FLAGS(sub.KeyFlags.CERTIFY)])
KYBER = MUTE.signed(
    SignatureType.SUBKEY_BINDING, PublicKey.build(5, BORN, 8, b"k"), [engine.ENCRYPTS]
)


@pytest.fixture
def sop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Sop(tmp_path)


@pytest.mark.parametrize(
    ("code", "arguments", "data"),
    [
        (3, ["verify", SIGNATURE, CERT], b"y"),
        (3, ["verify", SIGNATURE, BOB.public], b"x"),
        (3, ["verify", "--not-before=2024-01-01T00:00:00Z", SIGNATURE, CERT], b"x"),
        (3, ["verify", "--not-after=20231114T221319Z", SIGNATURE, CERT], b"x"),
        (3, ["inline-verify", CERT], SIGNATURE + engine.literal(b"y")),
        (3, ["inline-verify", CERT], engine.literal(b"x")),
        (13, ["encrypt", KYBER.public], b"x"),
        (17, ["encrypt", CERT, MUTE.public], b"x"),
        (19, [], b""),
        (19, ["encrypt"], b"x"),
        (19, ["decrypt"], MESSAGE),
        (19, ["sign"], b"x"),
        (19, ["verify", SIGNATURE], b"x"),
        (19, ["inline-detach"], SIGNED),
        (23, ["decrypt", "--verify-with", CERT, KEY], MESSAGE),
        (23, ["decrypt", "--verifications-out=new", KEY], MESSAGE),
        (29, ["decrypt", bytes(BOB.cert)], MESSAGE),
        (29, ["decrypt", "--with-password", b"pw"], MESSAGE),
        (29, ["decrypt", KEY], engine.flipped(MESSAGE, -1)),
        (31, ["encrypt", "--with-password", b"\xff"], b"x"),
        (31, ["generate-key", "--with-key-password", b" \n"], b""),
        (37, ["sign", "--colour", KEY], b"x"),
        (37, ["sign", "--as=mime", KEY], b"x"),
        (37, ["verify", "--not-after=yesterday", SIGNATURE, CERT], b"x"),
        (41, ["encrypt", KEY], b"x"),
        (41, ["encrypt", b"junk"], b"x"),
        (41, ["sign", CERT], b"x"),
        (41, ["verify", CERT, CERT], b"x"),
        (41, ["decrypt", KEY], b""),
        (41, ["decrypt", KEY], SIGNED),
        (41, ["decrypt", KEY], MESSAGE[:-1]),
        (41, ["decrypt", "--with-session-key", b"9:zz"], MESSAGE),
        (41, ["inline-verify", CERT], MESSAGE),
        (41, ["inline-detach", "--signatures-out=new"], engine.literal(b"x")),
        (41, ["extract-cert"], CERT),
        (41, ["dearmor"], b"junk"),
        (53, ["sign", "--as=text", KEY], b"\xff"),
        (53, ["sign", "--micalg-out=new", KEY], b"a\n"),
        (53, ["encrypt", "--as=text", CERT], b"a" * 999_999 + b"\xc3"),
        (53, ["inline-sign", "--as=clearsigned", KEY], b"\xff"),
        (53, ["generate-key", "\udcff"], b""),
        (59, ["decrypt", "--session-key-out", b"", KEY], MESSAGE),
        (59, ["inline-verify", "--verifications-out", b"", CERT], SIGNED),
        (61, ["encrypt", "absent"], b"x"),
        (61, ["encrypt", "@ENV:ABSENT"], b"x"),
        (67, ["sign", "--with-key-password", b"no", LOCKED + CERT[53:]], b"x"),
        (67, ["change-key-password"], LOCKED + CERT[53:]),
        (69, ["frobnicate"], b""),
        (71, ["encrypt", "@URL:x"], b"x"),
        (71, ["decrypt", "--session-key-out=@ENV:X", KEY], MESSAGE),
        (79, ["sign", bytes(CERTIFIER.cert)], b"x"),
        (79, ["sign", KEY, BOB.public], b"x"),
        (83, ["inline-sign", "--as=clearsigned", "--no-armor", KEY], b"x"),
        (83, ["version", "--backend", "--extended"], b""),
        (89, ["generate-key", "--profile=new"], b""),
        (89, ["encrypt", "--profile=new", CERT], b"x"),
        (89, ["list-profiles", "sign"], b""),
    ],
    ids=lambda value: str(value) if isinstance(value, int) else "",
)
def test_refusals_have_their_code_and_write_nothing(sop, code, arguments, data):
    assert sop.refusal(*arguments, data=data) == code
    assert not Path("new").exists()


def test_version(sop):
    line = f"pgpgui-sop {__version__}\n".encode()
    assert sop("version") == sop("--debug", "version", "--debug") == line
    assert sop("version", "--extended").startswith(line + b"pgpgui ")
    assert sop("version", "--backend").startswith(b"pgpgui ")
    assert b"draft-dkg-openpgp-stateless-cli-" in sop("version", "--sop-spec")
    assert sop("version", "--sopv").startswith(b"1.")


@pytest.mark.parametrize("subcommand", ["generate-key", "encrypt"])
def test_the_four_usual_profile_names_are_listed(sop, subcommand):
    listing = sop("list-profiles", subcommand).decode()
    assert listing.startswith("default: ")
    assert len(listing.splitlines()) <= 4
    assert all(name in listing for name in ("security", "performance", "compatibility"))


@pytest.mark.parametrize(
    ("profile", "version", "names", "features"),
    [
        ("default", 4, ["Ed25519", "Curve25519"], 1),
        ("rfc4880", 4, ["RSA 3072", "RSA 3072"], 1),
        ("rfc9580", 6, ["Ed25519", "X25519"], 9),
        ("rfc9980", 6, ["ML-DSA-65 + Ed25519", "ML-KEM-768 + X25519"], 9),
    ],
)
def test_key_profiles(sop, profile, version, names, features):
    cert = read_cert(sop("generate-key", "--no-armor", "--profile", profile, "--", "-A", "B"))
    view = Owner(None, cert).view(time=int(time.time()))
    assert [(key.version, key.material.name) for key in cert.keys] == [(version, n) for n in names]
    assert [each.text for each in view.user_ids] == ["-A", "B"]
    assert view.preference(sub.FEATURES) == features


def test_a_signing_only_key_with_no_user_id(sop):
    key = sop("generate-key", "--signing-only")
    cert = sop("extract-cert", data=key)
    assert sop("verify", sop("sign", key), cert)
    assert sop.refusal("encrypt", cert) == 17


def test_verifications_have_one_line_for_each_good_signature(sop):
    subkey = engine.new_key()
    bob = BOB.bound(subkey, [engine.SIGNS, BOB.back_signature(subkey)])
    signatures = SIGNATURE + bytes(craft(subkey, 1, b"x")) + bytes(craft(ALICE.key, 0, b"other"))
    certs = sop.file(CERT), sop.file(bob.public)
    lines = sop("verify", signatures, *certs, data=b"x").decode().splitlines()
    assert [(*line.split(" ", 4)[:4], json.loads(line.split(" ", 4)[4])) for line in lines] == [
        ("2023-11-14T22:13:20Z", key.hex, owner.cert.fingerprint, mode, {"signers": [str(name)]})
        for key, owner, mode, name in (
            (ALICE.key.public, ALICE, "mode:binary", certs[0]),
            (subkey.public, bob, "mode:text", certs[1]),
        )
    ]


def test_only_a_later_bound_accepts_a_signature_from_the_future(sop):
    soon, later = (int(time.time()) + each for each in (120, 7200))
    assert sop("verify", bytes(craft(ALICE.key, 0, b"", time=soon)), CERT)
    signature = bytes(craft(ALICE.key, 0, b"", time=later))
    assert "clock" in sop.run("verify", signature, CERT).stderr
    assert sop("verify", "--not-after=-", signature, CERT)
    unsigned = Owner.bare(engine.new_key(created=later))
    signature = bytes(craft(unsigned.key, 0, b"", time=later))
    assert sop.refusal("verify", "--not-after=-", signature, unsigned.public) == 3


def test_decrypt_succeeds_whatever_the_signatures_say(sop):
    signed = sop("encrypt", "--sign-with", KEY, "--sign-with", bytes(BOB.cert), CERT, data=b"x")
    assert sop.decrypt(signed, KEY, signer=CERT + BOB.public) == (b"x", 2)
    assert sop.decrypt(signed, KEY, signer=MUTE.public) == (b"x", 0)
    assert sop.decrypt(signed, KEY, "--verify-not-after=2024-01-01T00:00Z", signer=CERT) == (
        b"x",
        0,
    )
    done = sop.run("decrypt", "--verify-out=old", "--verify-with", CERT, KEY, data=signed)
    assert "--verifications-out" in done.stderr
    assert ALICE.cert.fingerprint in Path("old").read_text()


def test_session_keys(sop):
    message = sop("encrypt", "--session-key-out=first", CERT, data=b"x")
    sop("decrypt", "--session-key-out=second", KEY, data=message)
    assert Path("first").read_text() == Path("second").read_text()
    assert Path("first").read_text().startswith("9:")
    assert is_private(Path("first"))
    assert sop("decrypt", "--with-session-key=first", data=message) == b"x"


def test_passwords_are_trimmed_and_tried_in_other_spellings(sop):
    message = sop("encrypt", "--with-password", "é \n".encode(), "--with-password", b"2", data=b"x")
    for given in ("é".encode(), "e\u0301\r\n".encode(), b"\xe9", b"2"):
        assert (
            sop("decrypt", "--with-password", b"no", "--with-password", given, data=message) == b"x"
        )


def test_removing_a_keys_password(sop):
    locked = sop("change-key-password", "--new-key-password", b"pw\n", data=KEY)
    assert sop.refusal("decrypt", locked, data=MESSAGE) == 67
    for_both = sop("encrypt", "--with-password", b"word", CERT, data=b"x")
    for wrong in ([], ["--with-password", b"no"]):
        assert sop.refusal("decrypt", *wrong, locked, data=for_both) == 67
    assert sop("decrypt", "--with-key-password", b"pw", locked, data=MESSAGE) == b"x"
    assert sop("change-key-password", "--no-armor", "--old-key-password", b"pw", data=locked) == KEY


def test_special_designators(sop, monkeypatch):
    monkeypatch.setenv("CERT", sop("armor", data=CERT).decode())
    with open(sop.file(CERT), "rb") as cert, open("out", "wb") as out:
        arguments = f"--verifications-out=@FD:{out.fileno()}", f"@FD:{cert.fileno()}"
        assert sop("inline-verify", *arguments, data=SIGNED) == b"x"
    assert ALICE.cert.fingerprint in Path("out").read_text()
    assert sop("inline-verify", "@ENV:CERT", data=SIGNED) == b"x"
    Path("@ENV:CERT").touch()
    assert sop.refusal("inline-verify", "@ENV:CERT", data=SIGNED) == 73


def test_mended_armor_is_reported(sop):
    def typeset(data):
        return sop("armor", data=data).replace(b"-----", "—–".encode())

    for arguments, data in (
        (["verify", typeset(SIGNATURE), CERT], b"x"),
        (["inline-verify", CERT], typeset(SIGNED)),
        (["inline-detach", "--signatures-out=out"], typeset(SIGNED)),
        (["decrypt", KEY], typeset(MESSAGE)),
    ):
        done = sop.run(*arguments, data=data)
        assert (done.returncode, "dashes" in done.stderr) == (0, True), done.stderr


def test_micalg(sop):
    sop("sign", "--micalg-out=micalg", KEY, data=b"a\r\n")
    assert Path("micalg").read_text() == "pgp-sha256"


@pytest.mark.parametrize("form", ["binary", "text", "clearsigned"])
def test_inline_detach_gives_what_verify_takes(sop, form):
    signed = sop("inline-sign", "--as", form, KEY, data=b"- a\nb\n")
    assert sop("inline-verify", CERT, data=signed) == b"- a\nb\n"
    content = sop("inline-detach", "--signatures-out=out", data=signed)
    assert (content, len(sop("verify", "out", CERT, data=content).splitlines())) == (b"- a\nb\n", 1)


@pytest.mark.parametrize(
    ("data", "label"),
    [
        (KEY, "PRIVATE KEY BLOCK"),
        (CERT, "PUBLIC KEY BLOCK"),
        (SIGNATURE, "SIGNATURE"),
        (SIGNED, "MESSAGE"),
    ],
    ids=range(4),
)
def test_armor_and_dearmor_take_either_form(sop, data, label):
    text = sop("armor", data=data)
    assert text.startswith(f"-----BEGIN PGP {label}-----\n".encode())
    assert sop("armor", data=text) == text
    assert sop("dearmor", data=text) == sop("dearmor", data=data) == data


def test_output_is_armored_unless_told_otherwise(sop):
    for arguments in (["encrypt", CERT], ["sign", KEY], ["inline-sign", KEY], ["extract-cert"]):
        assert sop(*arguments, data=KEY).startswith(b"-----BEGIN PGP ")
        assert sop(*arguments, "--no-armor", data=KEY)[0] & 0x80


def test_encrypt_profiles_and_purposes(sop):
    vera = engine.v6_person().public
    versions = [
        sop("encrypt", "--no-armor", *each, vera)[2] for each in ([], ["--profile=rfc4880"])
    ]
    assert versions == [6, 3]
    storage = MUTE.bound(engine.new_key(18), [sub.KEY_FLAGS(sub.KeyFlags.ENCRYPT_STORAGE)]).public
    assert sop("encrypt", "--for=storage", storage)
    assert sop.refusal("encrypt", "--for=communications", storage) == 17


def test_the_keyring_is_never_touched(sop):
    sop("decrypt", KEY, data=MESSAGE)
    assert not Path(os.environ["PGPGUI_HOME"]).exists()
