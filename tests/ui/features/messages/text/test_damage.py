"""Damaged armor in the window and in both commands: the right result, and a word about it."""

import re

import pytest

from tests.support.correspondents import Pair
from tests.support.damage import damaged

FORM, TOLD = "HTML mail", "has been mended: quoted-printable encoding; HTML markup"


@pytest.fixture
def pair(context, gpg):
    return Pair.introduce(context, gpg)


def harm(armor, form=FORM):
    return damaged(form, armor.decode())


def test_the_window_says_what_it_mended(ui, pair, tmp_path):
    ui.drop(harm(pair.encrypted("Secret", "--sign")).decode())
    assert all(each in ui.text() for each in (TOLD, "Good signature", "Secret"))
    ui.shot("mended")
    ui.click("Close")

    (tmp_path / "data").write_bytes(b"Data")
    (tmp_path / "data.asc").write_bytes(harm(pair.gpg("-ab", data="Data").stdout))
    ui.drop(tmp_path / "data")
    assert all(each in ui.text() for each in (TOLD, "Good signature"))
    ui.click("Close")

    carol = pair.gpg.generate("Carol <carol@example.org>")
    ui.drop(harm(pair.gpg.export(carol)).decode())
    assert carol in ui.shell.listing.entries
    assert TOLD in ui.text()


def test_the_window_gives_the_cause(ui, pair, tmp_path):
    message = pair.encrypted("Secret")
    ui.drop(harm(message[:-60], "URL").decode())
    assert "cut off" in ui.text()
    ui.click("Close")
    binary = pair.gpg("--dearmor", data=message).stdout
    (tmp_path / "ruined.gpg").write_bytes(binary.decode(errors="replace").encode())
    ui.drop(tmp_path / "ruined.gpg")
    assert "ruined by being handled as text" in ui.text()


def test_the_commands_say_what_they_mended(commands, pair, tmp_path):
    key, cert, signature = tmp_path / "key", tmp_path / "cert", tmp_path / "signature"
    key.write_bytes(commands.keys("export", "--secret", pair.alice).stdout)
    cert.write_bytes(pair.gpg.export(pair.bob))
    signature.write_bytes(harm(pair.gpg("-ab", data="Data").stdout))
    binary = pair.gpg("--export", pair.bob).stdout
    for arguments, data, expected in (
        (("decrypt", key), harm(pair.encrypted("Secret")), b"Secret"),
        (("verify", signature, cert), b"Data", pair.bob.encode()),
        (("inline-verify", cert), harm(pair.gpg("-as", data="Data").stdout), b"Data"),
        (("dearmor",), harm(cert.read_bytes()), binary),
        (("extract-cert",), harm(key.read_bytes()), b"PUBLIC KEY BLOCK"),
    ):
        done = commands.sop(*arguments, data=data)
        assert expected in done.stdout, arguments
        assert TOLD in done.stderr.decode(), arguments
    done = commands.keys("import", "-", data=harm(cert.read_bytes()))
    assert pair.bob in done.stdout.decode()
    assert TOLD in done.stderr.decode()


def test_the_commands_give_the_cause(commands):
    refused = commands.sop("dearmor", data=b"age-encryption.org/v1\n", check=False)
    assert (refused.returncode, b"an age file" in refused.stderr) == (41, True)
    refused = commands.keys("import", "-", data=b"ssh-ed25519 AAAAC3Nz me", check=False)
    assert (refused.returncode, b"an SSH key" in refused.stderr) == (1, True)


def test_a_secret_key_with_a_failed_checksum_is_reported_everywhere(ui, commands, gpg):
    first, second = gpg.generate("Ann <ann@example.org>"), gpg.generate("Ben <ben@example.org>")

    def mistyped(fingerprint):
        key = gpg("-a", "--export-secret-keys", fingerprint).stdout
        return re.sub(rb"(?m)^=....$", b"=AAAA", key)

    told = "checksum does not fit this secret key"
    assert told in commands.sop("extract-cert", data=mistyped(first)).stderr.decode()
    assert told in commands.keys("import", "-", data=mistyped(first)).stderr.decode()
    ui.drop(mistyped(second).decode())
    ui.click("Import")
    assert told in ui.text()
