"""Debian's own keyrings and signed lists."""

import re
import shutil
from itertools import pairwise

import pytest

from pgpgui.operations.keys.importing import import_keys
from tests.support.peers import need_file

ARCHIVE_KEYS = "/usr/share/keyrings/debian-archive-keyring.gpg"
_STATUS = {"e": "expired", "r": "revoked", "i": "invalid"}


def test_the_developers_keyring_lists_as_in_gnupg(ui, gpg):
    keyring = need_file("/usr/share/keyrings/debian-keyring.gpg")
    ui.drop(keyring)
    ui.click("Import")
    shutil.copy(keyring, gpg.home / "pubring.gpg")  # Importing it would take GnuPG minutes.
    rows = gpg.colons("--trust-model", "always", "--no-auto-check-trustdb", "--list-keys")
    rows = [row for row in rows if row[0] in ("pub", "fpr")]
    expected = {
        following[9]: _STATUS.get(row[1], "valid")
        for row, following in pairwise(rows)
        if row[0] == "pub"
    }
    assert len(expected) > 800
    assert "expired" in expected.values()
    assert {key: entry.status for key, entry in ui.shell.listing.entries.items()} == expected
    assert f"{len(expected)} new" in ui.text()


@pytest.fixture
def releases():
    found = sorted(need_file("/var/lib/apt/lists").glob("*InRelease"))
    found = [path for path in found if b"\nOrigin: Debian\n" in path.read_bytes()]
    return found or [need_file("/var/lib/apt/lists/InRelease")]


def _changed(path):
    return path.read_bytes().replace(b"Origin: Debian", b"Origin: Debion")


def test_release_files_verify_with_the_keys_that_gnupg_names(releases, commands, gpg, tmp_path):
    gpg.add(need_file(ARCHIVE_KEYS).read_bytes())
    for index, path in enumerate(releases):
        report = tmp_path / f"report{index}"
        verify = "inline-verify", ARCHIVE_KEYS
        commands.sop(*verify, "--verifications-out", report, data=path.read_bytes())
        theirs = re.findall(r"VALIDSIG (\w+)", gpg("--verify", path, check=False).stderr.decode())
        assert theirs
        assert [line.split()[1] for line in report.read_text().splitlines()] == theirs
        forged = commands.sop(*verify, data=_changed(path), check=False)
        assert (forged.returncode, forged.stdout) == (3, b"")


def test_a_dropped_release_file_gets_its_verdict(releases, ui, context, tmp_path):
    import_keys(context, [need_file(ARCHIVE_KEYS)])
    ui.refresh()
    (tmp_path / "InRelease").write_bytes(releases[0].read_bytes())
    ui.drop(tmp_path / "InRelease")
    ui.shot("release")
    assert "Good signature" in ui.text()
    assert "Bad signature" not in ui.text()
    (tmp_path / "InRelease").write_bytes(_changed(releases[0]))
    ui.drop(tmp_path / "InRelease")
    assert "Bad signature" in ui.text()
    assert "Good signature" not in ui.text()
