import pytest

from tests.support.engine import quick_s2k
from tests.support.peers import need_program, run


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch, scratch_home):
    quick_s2k(monkeypatch)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(scratch_home / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")


@pytest.fixture
def git():
    """In a new repository, with settings of its own."""
    program = need_program("git")

    def call(*arguments, **options):
        return run(program, *arguments, **options).stdout.decode()

    call("init")
    call("config", "--global", "user.name", "Alice")
    call("config", "--global", "user.email", "alice@example.org")
    return call
