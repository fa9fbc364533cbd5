"""Every sentence in the source can be translated, and is whole."""

import ast
import re
from string import Formatter

import pytest

from tests.support.languages import messages
from tests.support.product import ROOT

_MARKS = {"tr", "tr_as", "tr_count", "later"}
_FOR_PROGRAMMERS = {"ValueError", "TypeError"}
_SENTENCE = re.compile(r"[A-Z“{][^\n]*[a-z}] [a-z]+[^\n]*[.?!]”?")
_EXEMPT = "# In English"  # With the reason, on the first line of a text that must stay so.


def _unmarked(node, is_late=False):
    """Sentences outside `tr`; and `tr` where it would run before the language is known."""
    name = getattr(getattr(node, "func", None), "id", "")
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or name in _FOR_PROGRAMMERS:
        return
    children = list(ast.iter_child_nodes(node))
    if name in _MARKS:
        if name != "later" and not is_late:
            yield node
        children = [each for each in children if not isinstance(each, ast.Constant)]
    elif isinstance(node, ast.JoinedStr):
        parts = (each.value if isinstance(each, ast.Constant) else "{}" for each in node.values)
        if _SENTENCE.fullmatch("".join(parts)):
            yield node
        children = [each for each in children if not isinstance(each, ast.Constant)]
    elif isinstance(node, ast.Constant) and _SENTENCE.fullmatch(str(node.value)):
        yield node
    for child in children:
        yield from _unmarked(child, is_late or isinstance(node, ast.FunctionDef | ast.Lambda))


def _faults(source):
    lines = source.splitlines()
    found = (node.lineno for node in _unmarked(ast.parse(source)))
    return [at for at in found if _EXEMPT not in "".join(lines[max(0, at - 3) : at])]


def test_no_sentence_is_left_out():
    paths = sorted((ROOT / "pgpgui").rglob("*.py"))
    found = [f"{p.relative_to(ROOT)}:{at}" for p in paths for at in _faults(p.read_text("utf-8"))]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        'def f(): raise BadData("The key is damaged.")',
        'def f(name): return f"{name} is not here."',
        'TITLE = tr("Keys")',
    ],
)
def test_the_check_finds_what_is_left_out(source):
    assert _faults(source) == [1]


def test_babel_finds_every_sentence():
    """It overlooks one inside an f-string."""
    trees = (ast.parse(path.read_text("utf-8")) for path in (ROOT / "pgpgui").rglob("*.py"))
    marked = {
        call.args[call.func.id == "tr_as"].value
        for tree in trees
        for call in ast.walk(tree)
        if getattr(getattr(call, "func", None), "id", "") in _MARKS
        and isinstance(call.args[0], ast.Constant)
    }
    assert marked - {forms[0] for forms in messages()} == set()


def test_every_place_has_a_name():
    fields = (
        (text, each[1])
        for forms in messages()
        for text in forms
        for each in Formatter().parse(text)
    )
    assert [text for text, name in fields if name is not None and not name.isidentifier()] == []
