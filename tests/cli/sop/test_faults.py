"""Damaged data and broken streams: no plaintext before its check, and never a traceback."""

import sys

import pytest

from tests.support import engine
from tests.support.engine import flipped
from tests.support.peers import run
from tests.support.product import BIN
from tests.support.sop import Sop

OWNERS = pytest.mark.parametrize("owner", [engine.person(), engine.v6_person()], ids=["v4", "v6"])


@pytest.fixture
def sop(tmp_path):
    return Sop(tmp_path)


@OWNERS
def test_a_changed_bit_or_a_cut_gives_an_error_and_no_plaintext(sop, owner):
    message, key = engine.encrypt(b"secret", owner), sop.file(bytes(owner.cert))
    for at in range(2 + message[1], len(message)):
        for damaged in (message[:at], flipped(message, at, at % 8)):
            assert sop.refusal("decrypt", key, data=damaged) in (29, 41)


@OWNERS
def test_32_mib_are_held_back_and_past_that_the_exit_code_tells(sop, owner):
    key, outputs = bytes(owner.cert), (sop.file(), sop.file())
    extras = "--session-key-out", outputs[0], "--verifications-out", outputs[1]
    held = engine.encrypt(bytes(32 << 20), owner)
    for damaged in (flipped(held, -1), held[:-1]):
        assert sop.refusal("decrypt", *extras, "--verify-with", owner.public, key, data=damaged)
    assert not any(each.exists() for each in outputs)
    streamed = engine.encrypt(bytes(36 << 20), owner)
    assert sop.run("decrypt", key, data=flipped(streamed, -1)).returncode == 29
    assert sop("decrypt", key, data=streamed) == bytes(36 << 20)


def test_inline_verify_writes_nothing_of_a_bad_message_of_any_size(sop):
    owner = engine.person()
    signed = sop("inline-sign", "--no-armor", bytes(owner.cert), data=bytes(36 << 20))
    assert sop.refusal("inline-verify", owner.public, data=flipped(signed, 1000)) == 3


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    "script",
    [
        '"$0" encrypt "$1" <&-',
        '"$0" encrypt "$1" > /dev/full',
        # The limit falls inside the last write, which therefore seems to succeed.
        'ulimit -f 1; "$0" decrypt "$2" > "$1.out"',
    ],
)
def test_a_broken_stream_is_one_sentence_and_a_failure(sop, script, unbuffered):
    owner = engine.person()
    files = sop.file(owner.public), sop.file(bytes(owner.cert))
    options = {"env": {"PYTHONUNBUFFERED": unbuffered}, "data": engine.encrypt(bytes(9999), owner)}
    done = run("sh", "-c", script, BIN / "pgpgui-sop", *files, check=False, **options)
    assert done.returncode != 0
    assert done.stderr.startswith(b"pgpgui-sop: ")


@pytest.mark.parametrize("package", ["sop", "keys"])
def test_neither_command_imports_qt(package):
    script = f"""
import importlib, pkgutil, sys
import pgpgui.cli.{package} as package
for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
    importlib.import_module(module.name)
print(*sys.modules)
"""
    loaded = run(sys.executable, "-c", script).stdout.decode().split()
    assert f"pgpgui.cli.{package}.main" in loaded
    assert not [each for each in loaded if each.startswith(("PySide", "shiboken", "pgpgui.ui"))]


def test_verifying_imports_nothing_that_decrypts_or_writes(sop):
    owner = engine.person()
    signature = sop("sign", bytes(owner.cert), data=b"text")
    script = "import sys; from pgpgui.cli.sop.main import main; main(); print(*sys.modules)"
    files = sop.file(signature), sop.file(owner.public)
    words = (
        run(sys.executable, "-c", script, "verify", *files, data=b"text").stdout.decode().split()
    )
    assert "mode:binary" in words
    assert not {"pathlib", "shutil", "threading"} & set(words)
    assert not {f"pgpgui.openpgp.message.{each}" for each in ("opening", "writer")} & set(words)
