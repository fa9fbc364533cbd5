"""Whatever is not OpenPGP is offered for encryption."""

import io
import random
import tarfile
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.messages.classifying import kinds_in
from tests.support.peers import need_program
from tests.support.systems import needs_posix

ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "cp1250", "cp1251", "koi8-r", "cp437", "mac-roman", "cp932", "gbk", "cp949"),
)
TEXTS = st.one_of(
    st.text(
        st.characters(codec="utf-8", exclude_categories=["Cc"], max_codepoint=last)
        | st.sampled_from(" \t\r\n\f\x1b"),
        max_size=400,
    )
    for last in (0xFF, 0x4FF, 0x1FFFF)
)


def is_plain(data):
    return set(kinds_in(data)) <= {Kind.UNKNOWN}


@settings(max_examples=1000, derandomize=True, deadline=None)
@given(TEXTS, st.sampled_from(ENCODINGS))
@example("Łukasz, oto lista.", "utf-8")
@example("État des lieux", "cp1252")
def test_text_in_any_language_and_encoding(text, encoding):
    assert is_plain(text.encode(encoding, "ignore"))


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16-le"])
def test_text_that_starts_with_any_tag_and_any_length(encoding):
    for first in range(0x80, 0x200 if encoding != "latin-1" else 0x100):
        for size in (0, 1, 116, 117):  # The "t" after it would be a length of 116.
            assert is_plain(f"{chr(first)}t{'b' * size}".encode(encoding)), (first, size)


def test_random_octets():
    chance = random.Random(1)
    assert sum(not is_plain(chance.randbytes(300)) for _ in range(10_000)) <= 3


@needs_posix("/usr")
def test_the_files_of_this_machine():
    """All but those that hold armor, or are named as OpenPGP files are."""
    tops = "/usr/share", "/usr/bin"
    paths = sorted(each for top in tops for each in Path(top).rglob("*") if each.is_file())
    checked = 0
    for path in random.Random(1).sample(paths, min(len(paths), 1500)):
        with path.open("rb") as file:
            head = file.read(1 << 16)
        if b" PGP " not in head and not path.suffix.startswith((".gpg", ".pgp", ".sig", ".skel")):
            assert is_plain(head), path
            checked += 1
    assert checked > 100


def test_what_only_names_or_packs_armor(gpg):
    key = gpg.export(gpg.generate("Bob"))
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as tar:
        member = tarfile.TarInfo("key.asc")
        member.size = len(key)
        tar.addfile(member, io.BytesIO(key))
    script = b"sed -e '/^-----BEGIN PGP SIGNATURE-----/q' \"$1\"\n"
    for data in (packed.getvalue(), script, Path(need_program("git")).read_bytes()):
        assert is_plain(data)


def test_openpgp_that_is_cut_off_is_still_known(gpg):
    gpg.generate("Bob")
    for options in (["--export"], ["-e", "-r", "Bob"], ["-s"], ["-s", "-z0"], ["--clearsign"]):
        for armor in ([], ["-a"]):
            data = gpg(*armor, *options, data=random.Random(1).randbytes(600).hex()).stdout
            assert not is_plain(data[: len(data) * 2 // 3]), (options, armor)
