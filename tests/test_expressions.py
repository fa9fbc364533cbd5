"""Debian 12's Python, 3.11.2, matches possessive and atomic groups wrongly, so we use none."""

import ast
import re

from tests.support.product import ROOT

POSSESSIVE_OR_ATOMIC = re.compile(r"[*+?}]\+|\(\?>")
ESCAPE_OR_CLASS = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]")


def strings(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Constant) and isinstance(node.value, str | bytes):
            yield node.value if isinstance(node.value, str) else node.value.decode("latin-1")


def test_no_pattern_is_possessive_or_atomic():
    files = [
        each for each in (ROOT / "pgpgui").rglob("*.py") if b"import re\n" in each.read_bytes()
    ]
    assert files
    found = [
        (file.name, text)
        for file in files
        for text in strings(file)
        if not text.startswith("*")  # A list of the operators is no pattern.
        and POSSESSIVE_OR_ATOMIC.search(ESCAPE_OR_CLASS.sub("x", text))
    ]
    assert found == []
