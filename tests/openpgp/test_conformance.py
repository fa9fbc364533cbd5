"""Other implementations' files, where they lie beside the project."""

import sys

import pytest

from tests.fuzz import targets
from tests.support.peers import run
from tests.support.product import BIN, ROOT

SHARED = ROOT.parent / "shared"
pytestmark = pytest.mark.skipif(not (SHARED / "corpus").is_dir(), reason="there is no ../shared")


@pytest.mark.timeout(1800)
def test_every_case_passes():
    programs = "--sop", f"'{BIN}/pgpgui-sop'", "--keys", f"'{BIN}/pgpgui-keys'"
    done = run(sys.executable, SHARED / "tools/conformance", *programs, check=False)
    assert done.returncode == 0, done.stdout.decode()


@pytest.mark.usefixtures("cheap_argon2")
def test_every_file_meets_every_parser_with_only_our_own_errors():
    files = [each for each in (SHARED / "corpus").rglob("*") if each.is_file()]
    assert files
    for file in files:
        for target, _ in targets.TARGETS.values():
            target(file.read_bytes())
