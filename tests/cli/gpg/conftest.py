"""pgpgui-gpg and git as processes with no terminal and no screen."""

import os
import subprocess

import pytest

from tests.support.engine import quick_s2k
from tests.support.peers import need_program
from tests.support.product import BIN

OURS = BIN / "pgpgui-gpg"


def _detached(*arguments, data=b"", code=0, env=None, **options):
    done = subprocess.run(
        [str(each) for each in arguments],
        input=data,
        capture_output=True,
        env={**os.environ, "QT_QPA_PLATFORM": "no-screen", **(env or {})},
        start_new_session=True,
        check=False,
        **options,
    )
    done.said = done.stderr.decode(errors="replace")
    assert "Traceback" not in done.said, done.said
    assert code in (None, done.returncode), done.said
    return done


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch, scratch_home):
    quick_s2k(monkeypatch)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(scratch_home / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    for name in list(os.environ):
        if name.startswith("PASSWORD_STORE_") or name in ("GIT_DIR", "GIT_INDEX_FILE"):
            monkeypatch.delenv(name)


@pytest.fixture
def detached():
    """Runs a program, and checks its exit `code`."""
    return _detached


@pytest.fixture
def ours():
    return lambda *arguments, **options: _detached(OURS, *arguments, **options)


@pytest.fixture
def git():
    """In a new repository. With `gnupg`, that signs and verifies; else we do."""
    program = need_program("git")

    def run(*arguments, gnupg=None, **options):
        settings = "user.name=Alice", "user.email=alice@example.org"
        settings += (f"gpg.program={gnupg.program if gnupg else OURS}",)
        env = {"GNUPGHOME": str(gnupg.home)} if gnupg else {}
        words = (word for each in settings for word in ("-c", each))
        return _detached(program, *words, *arguments, env=env, **options)

    run("init")
    return run
