"""The subcommands that change keys and certify user IDs, judged by GnuPG and Sequoia."""

import time

import pysequoia
import pytest

from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.generate import PROFILES, generate
from tests.support.editing import (
    ALICE,
    DAY,
    old_key,
    packets,
    rows,
    sequoia_encrypts,
    sequoia_parts,
    sequoia_user_ids,
)
from tests.support.peers import Gpg, status

BOB = "Bob <bob@example.org>"
PAST = "--faked-system-time", "20200101T120000"
both_versions = pytest.mark.parametrize("profile", ["default", "rfc9580"])


@pytest.fixture
def file(tmp_path):
    def write(data):
        path = tmp_path / str(len(list(tmp_path.iterdir())))
        path.write_bytes(data)
        return path

    return write


def made(name=ALICE, profile="default", days=400, **options):
    """The secret key and the certificate."""
    now = int(time.time())
    key = generate(
        [name], time=now - 50 * DAY, expires=now + days * DAY, profile=PROFILES[profile], **options
    )
    return tuple(export([key], secret=secret, armor=True) for secret in (True, False))


def exit_of(commands, *arguments, data):
    """The exit code of a call that must print nothing."""
    done = commands.sop(*arguments, data=data, check=False)
    assert done.stdout == b""
    return done.returncode


def test_change_key_password(commands, gpg, file):
    key = gpg.generate(ALICE, passphrase="old")
    secret, change = gpg.export(key, secret=True, passphrase="old"), "change-key-password"
    assert exit_of(commands, change, "--old-key-password", file(b"wrong"), data=secret) == 67
    passwords = "--old-key-password", file(b"old\n"), "--new-key-password", file(b"new\n")
    with Gpg() as other:
        other.add(commands.sop(change, *passwords, data=secret).stdout)
        assert other("--sign", passphrase="old", check=False).returncode
        assert "SIG_CREATED" in status(other("--sign", passphrase="new"))


@both_versions
def test_revoke_key(commands, gpg, profile):
    secret, cert = made(profile=profile)
    revoked = commands.sop("revoke-key", data=secret).stdout
    judged = pysequoia.Cert.from_bytes(revoked)
    assert (judged.is_revoked, b"PRIVATE" in revoked) == (True, False)
    assert exit_of(commands, "revoke-key", data=cert) == 41
    assert exit_of(commands, "update-key", "--merge-certs=@ENV:NONE", data=secret) == 61
    if profile == "default":
        gpg.add(revoked)
        assert rows(gpg, "pub")[0][1] == "r"


def test_a_password_is_needed_only_to_sign(commands, file):
    secret, _ = made(passphrase=b"sesame")
    assert commands.sop("update-key", data=secret).stdout == secret
    assert exit_of(commands, "revoke-key", data=secret) == 67
    secret, _ = made(passphrase=b"sesame", signing_only=True)
    assert commands.sop("update-key", "--signing-only", data=secret).stdout == secret
    assert exit_of(commands, "update-key", data=secret) == 67
    updated = commands.sop("update-key", "--with-key-password", file(b"sesame"), data=secret).stdout
    decryptor = pysequoia.Tsk.from_bytes(updated).decryptor("sesame")
    assert pysequoia.decrypt(sequoia_encrypts(updated), decryptor).bytes == b"hello"


@both_versions
def test_update_key_renews_once(commands, profile):
    updated = commands.sop("update-key", data=made(profile=profile, days=-3)[0]).stdout
    assert pysequoia.Cert.from_bytes(updated).expiration.timestamp() > time.time() + 1000 * DAY
    assert sequoia_encrypts(updated)
    assert commands.sop("update-key", data=updated).stdout == updated


def newest_preferences(gpg, key):
    gpg.add(key)
    listed = packets(gpg, gpg("--export-options", "export-minimal", "--export").stdout)
    return [
        line.partition("(")[2][:-1]
        for line in listed.splitlines()
        if "(pref-" in line or "(feat" in line
    ]


def test_update_key_repairs_an_old_key(commands, context, gpg, gpg1):
    subkey = "Subkey-Type: ELG-E", "Subkey-Length: 1024"
    secret = gpg1.export(old_key(gpg1, context, more=subkey), secret=True)
    updated = commands.sop("update-key", data=secret).stdout
    assert sequoia_encrypts(updated)
    assert sorted(newest_preferences(gpg, updated)) == [
        *("features: 01", "pref-hash-algos: 10 9 8", "pref-sym-algos: 9 8 7", "pref-zip-algos: 1")
    ]
    assert [(row[1], row[3]) for row in rows(gpg, "sub")] == [("r", "16"), ("-", "1")]
    assert commands.sop("update-key", data=updated).stdout == updated


def test_update_key_can_refrain_from_adding_capabilities(commands, gpg):
    listed = "--default-preference-list", "AES 3DES SHA256 SHA1 ZIP"
    secret = gpg.export(gpg.generate(ALICE, options=(*PAST, *listed)), secret=True)
    updated = commands.sop("update-key", "--no-added-capabilities", data=secret).stdout
    assert sorted(newest_preferences(gpg, updated)) == [
        *("features: 01", "pref-hash-algos: 8", "pref-sym-algos: 7", "pref-zip-algos: 1")
    ]


def test_update_key_refuses_what_cannot_be_mended(commands, context, gpg1, file):
    weak = gpg1.export(old_key(gpg1, context, bits=1024), secret=True)
    secret, _ = made()
    assert exit_of(commands, "update-key", data=secret + weak) == 103
    revoked = file(commands.sop("revoke-key", data=secret).stdout)
    assert exit_of(commands, "update-key", "--merge-certs", revoked, data=secret) == 103


def test_merge_certs_and_validate_certifications_from_gnupg(commands, gpg, file):
    bob, carol = (gpg.generate(name, options=PAST) for name in (BOB, "Carol"))
    secret, cert = made()
    gpg.add(cert)
    alice = rows(gpg, "fpr", "--list-keys", ALICE)[0][9]
    gpg("-u", bob, "--quick-sign-key", alice)
    named, authority = file(gpg.export()), file(gpg.export(bob))
    merged = commands.sop("merge-certs", named, data=cert + cert).stdout
    absorbed = commands.sop("update-key", "--merge-certs", named, data=secret).stdout
    for data in (merged, absorbed):
        with Gpg() as other:
            other.add(data)
            assert len(rows(other, "pub")) == 1
            assert bob[-16:] in [row[4] for row in rows(other, "sig", "--list-sigs")]
    assert exit_of(commands, "merge-certs", data=cert) == 19
    for code, data, *arguments in (
        (0, merged, ALICE, authority),
        (0, merged, "--addr-spec-only", "alice@example.org", authority),
        (107, merged, "alice@example.org", authority),
        (107, merged, "--addr-spec-only", "", authority),
        (107, merged, ALICE, file(gpg.export(carol))),
        (107, merged, "--validate-at=2021-01-01T00:00:00Z", ALICE, authority),
        (107, merged + made()[1], ALICE, authority),
        (107, cert, ALICE, authority),
    ):
        assert exit_of(commands, "validate-userid", *arguments, data=data) == code, arguments


def test_gnupg_believes_a_certification(commands, gpg, file):
    bob = gpg.generate(BOB, options=PAST)
    key, (_, cert) = file(gpg.export(bob, secret=True)), made()
    gpg.add(commands.sop("certify-userid", f"--userid={ALICE}", key, data=cert).stdout)
    assert [row[1] for row in rows(gpg, "uid", "--list-keys", ALICE)] == ["f"]
    assert exit_of(commands, "certify-userid", key, data=cert) == 19
    assert exit_of(commands, "certify-userid", "--userid=Al", key, data=cert) == 107
    for issuer, code in ((made(BOB, days=-1), 109), (made(BOB, passphrase=b"x"), 67)):
        arguments = "certify-userid", f"--userid={ALICE}", file(issuer[0])
        assert exit_of(commands, *arguments, data=cert) == code
    petname = "certify-userid", "--userid=Al", "--no-require-self-sig", key
    named = commands.sop(*petname, data=cert).stdout
    (said,) = (said for part, said in sequoia_parts(named) if part.user_id == "Al")
    assert [each.issuer_fingerprint for each in said] == [bob.lower()]
    assert exit_of(commands, "validate-userid", "Al", file(gpg.export(bob)), data=named) == 0
    assert exit_of(commands, "validate-userid", "Al", file(cert), data=named) == 107


@both_versions
def test_certifying_ones_own_certificate_adds_a_user_id(commands, file, profile):
    secret, cert = made(profile=profile)
    added = commands.sop("certify-userid", "--userid=Work", file(secret), data=cert).stdout
    assert b"PRIVATE" not in added
    assert sequoia_user_ids(added) == [ALICE, "Work"]
