"""The pictures in the offline guide."""

import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument

from pgpgui.system.shipped import shipped


@pytest.mark.parametrize(
    "page", ["guide/keys.md", "guide/backup.md", "guide/exchange.md", "trust.md"]
)
def test_each_picture_is_found_and_fits_the_page(ui, page):
    ui.action("guide")
    browser, path = ui.field("Guide"), shipped(f"docs/{page}")
    browser.setSource(QUrl.fromLocalFile(path))
    names = re.findall(r"!\[.*?\]\((.*?)\)", path.read_text(encoding="utf-8"))
    assert names
    for name in names:
        image = browser.document().resource(QTextDocument.ResourceType.ImageResource, QUrl(name))
        assert 0 < image.deviceIndependentSize().width() <= browser.viewport().width()
