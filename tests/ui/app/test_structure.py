"""The rules of the window's structure that import-linter and mypy cannot see."""

import ast
import re

from pgpgui.ui.app import order
from pgpgui.ui.shell.handlers import Handlers
from tests.support.product import ROOT

SOURCES = {path: path.read_text() for path in (ROOT / "pgpgui/ui").rglob("*.py")}


def _found(pattern):
    return {each for source in SOURCES.values() for each in re.findall(pattern, source)}


def test_every_action_stands_in_one_menu(ui):
    actions = ui.shell.actions
    entries = [entry for menu in actions.menus.values() for entry in menu.actions()]
    assert [name for name in actions.names() if entries.count(actions[name]) != 1] == []


def test_every_action_that_is_asked_for_by_name_exists(ui):
    asked_for = _found(r'actions\["([^"]+)"]')
    assert "share-key" in asked_for
    assert asked_for <= set(ui.shell.actions.names())


def test_every_handler_and_panel_is_provided(ui):
    assert set(vars(ui.shell.handlers)) == set(Handlers.__annotations__)
    assert [panel.name for panel in ui.shell.hooks.panels] == order.PANELS


def test_the_window_knows_only_where_the_keyring_is():
    assert _found(r"context\.keyring\b\.?(\w*)") == {"home"}


def test_a_package_holds_only_its_docstring():
    packages = [ast.parse(text) for path, text in SOURCES.items() if path.name == "__init__.py"]
    assert packages
    assert all(ast.get_docstring(each) and len(each.body) == 1 for each in packages)
