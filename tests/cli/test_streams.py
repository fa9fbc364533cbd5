"""Both commands with streams that are closed, that pause, or that take only a part."""

import subprocess

import pytest

from tests.support.peers import run
from tests.support.product import BIN, own_key
from tests.support.systems import needs_posix, paused_pipe


def shell(line, **options):
    return run("sh", "-c", f'PATH="{BIN}:$PATH"; {line}', check=False, **options)


@pytest.mark.parametrize("line", ["pgpgui-keys list --json >&-", "pgpgui-sop generate-key >&-"])
def test_a_closed_stream_gets_one_sentence(line):
    done = shell(line)
    assert done.returncode
    assert len(done.stderr.splitlines()) == 1


def test_complaints_never_go_to_standard_output():
    done = shell("pgpgui-sop dearmor 2>&-", data="nothing")
    assert done.returncode
    assert done.stdout == b""


def test_an_export_that_is_cut_short_fails(context, tmp_path):
    for name in ("Alice", "Bob", "Carol"):
        own_key(context, name)
    line = "ulimit -f 1; pgpgui-keys export --secret >keys"
    assert shell(line, cwd=tmp_path, env={"PYTHONUNBUFFERED": "1"}).returncode == 1


@needs_posix("a pipe that does not block")
def test_a_pause_in_the_input_is_not_its_end():
    with paused_pipe() as reading:
        command = [BIN / "pgpgui-sop", "encrypt", "--with-password", "@ENV:PATH"]
        done = subprocess.run(command, stdin=reading, capture_output=True)
    assert b"Input or output failed" in done.stderr
    assert done.returncode
