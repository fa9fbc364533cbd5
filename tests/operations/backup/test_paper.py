"""The text of a paper backup, as people type it and scanners read it."""

import base64
import hashlib
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pgpgui.formats import paper
from pgpgui.formats.paper import ALPHABET, BadLines, decode, encode, for_scanner
from pgpgui.openpgp.errors import LimitExceeded, PgpError, Unsupported
from pgpgui.operations.backup import restoring
from pgpgui.operations.backup.restoring import is_paper

DATA = random.Random(1).randbytes(300)
LINES = encode(DATA)
TEXT = "\n".join(LINES)


def _complaint(lines):
    with pytest.raises(BadLines) as caught:
        decode("\n".join(lines))
    return str(caught.value), caught.value.rows


@settings(derandomize=True, database=None, deadline=None)
@given(st.binary(max_size=200), st.randoms())
def test_any_data_comes_back_from_lines_in_any_order(data, chance):
    lines = encode(data) * 2
    chance.shuffle(lines)
    assert decode("\n".join(lines)) == data


def test_the_printed_recipe_works_without_pgpgui():
    digits = "".join("".join(line.split()[1:11]) for line in LINES)
    table = str.maketrans(ALPHABET, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567")
    data = base64.b32decode(digits.translate(table))
    assert data[:304] == b"\1\0\1\x2c" + DATA
    assert data[304:312] == hashlib.sha256(data[:304]).digest()[:8]


@pytest.mark.parametrize(
    "text",
    [
        TEXT.lower(),
        TEXT.replace(" ", ""),
        TEXT.replace(":", ""),
        TEXT.replace(" ", "-").replace(":-", ". "),
        TEXT.replace("0", "O").replace("1", "l"),
        TEXT.replace(" ", "\xa0").replace("\n", " \r\n\r\n  "),
        "\n".join(line.lstrip("0") for line in LINES),
        f"\ufeff{TEXT}\n\fPage 2 of 2\n1011 ABCD 1234 5678 9ABC DEF0 1234 5678 9ABC DEF0\n",
        f"QR-Code:{for_scanner(LINES[6:])}\n" + "\n".join(LINES[:6]),
        for_scanner(LINES[6:]) + for_scanner(LINES[:6]),
    ],
    ids=range(10),
)
def test_habits_of_typing_and_scanning_do_not_matter(context, text):
    assert decode(text) == DATA
    assert is_paper(context, text.encode())
    assert decode(restoring.read_text(context, text.encode("utf-16"))) == DATA


def _slips(line):
    for at in (at for at in range(5, len(line)) if line[at] != " "):
        yield from (line[:at] + each + line[at + 1 :] for each in ALPHABET + "U?é")
        yield line[:at] + line[at + 1 :]
        yield line[:at] + line[at] + line[at:]
        if line[at + 1 : at + 2].strip():
            yield line[:at] + line[at + 1] + line[at] + line[at + 2 :]


@pytest.mark.parametrize("row", [0, 2])
def test_every_single_slip_is_traced_to_its_line(row):
    lines = encode(DATA[:60])
    for slip in set(_slips(lines[row])) - {lines[row]}:
        typed = [*lines[:row], slip, *lines[row + 1 :]]
        assert _complaint(typed) == (f"Line {row + 1} has a typo.", (row,)), slip


def test_all_that_is_wrong_is_named_at_once():
    lines = [*LINES[:2], LINES[2][:-1], *LINES[6:9], LINES[9] + "X", LINES[10]]
    said = "Lines 3, 10 have typos. Lines 4 to 6, 12 to 13 are missing."
    assert _complaint(lines) == (said, (2, 6))
    assert _complaint(LINES[1:])[0] == "Line 1 is missing."
    assert _complaint(["Dear Bob,"])[0].startswith("No line of a paper backup")


def test_a_line_under_the_wrong_number_is_a_typo():
    assert _complaint([*LINES[:4], "005" + LINES[5][3:], *LINES[5:]])[0] == "Line 5 has a typo."


def test_a_line_typed_again_replaces_its_typo():
    assert decode(f"{LINES[3][:-2]}\n{TEXT}") == DATA


def test_pages_of_two_backups_are_not_mixed():
    other = encode(DATA[::-1])
    assert "different printouts" in _complaint(LINES[:6] + other[6:])[0]
    assert "one backup at a time" in _complaint(LINES + other)[0]


def test_a_newer_format_and_a_huge_key_are_refused(monkeypatch):
    with pytest.raises(LimitExceeded):
        encode(bytes(250_000))
    with monkeypatch.context() as patch:
        patch.setattr(paper, "VERSION", 2)
        newer = encode(DATA)
    with pytest.raises(Unsupported):
        decode("\n".join(newer))


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.lists(
        st.text("01OIl:;./ \n-ßé٣\u2028AZ", max_size=60)
        | st.sampled_from(["001:", " ", "/", "\n", *LINES[1:]])
    )
)
def test_other_text_gives_only_our_errors(parts):
    with pytest.raises(PgpError):
        decode("".join(parts))


def test_ordinary_files_are_not_taken_for_paper(context):
    table = "\n".join(f"{at:03}: {hashlib.sha1(bytes(at)).hexdigest()}ABCD" for at in range(99))
    for other in (b"", DATA * 100, table.encode()):
        assert not is_paper(context, other)
