"""Tab follows the layout."""

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSpacerItem, QVBoxLayout, QWidget, QWidgetItem
from shiboken6 import Shiboken

from pgpgui.ui.kit.tabbing import order_tabs


def _wrapped_items():
    wrappers = Shiboken.getAllValidWrappers()
    return {id(each) for each in wrappers if isinstance(each, QWidgetItem | QSpacerItem)}


def test_the_order_is_set_without_keeping_items_that_qt_may_free(qtbot):
    qtbot.addWidget(window := QWidget())
    outer, inner = QVBoxLayout(window), QHBoxLayout()
    first, last, middle = QLineEdit(window), QLineEdit(window), QLineEdit(window)
    outer.addWidget(first)
    outer.addStretch()
    outer.addWidget(last)
    outer.insertLayout(1, inner)
    inner.addWidget(middle)
    before = _wrapped_items()
    order_tabs(window)
    assert (first.nextInFocusChain(), middle.nextInFocusChain()) == (middle, last)
    assert _wrapped_items() <= before
