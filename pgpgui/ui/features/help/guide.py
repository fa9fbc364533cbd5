"""The manual that ships with the program, shown offline."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextFragment, QTextLength
from PySide6.QtWidgets import QTextBrowser, QWidget

from pgpgui.language import tr
from pgpgui.system.shipped import shipped
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Step

_PICTURE_WIDTH = 780


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Qt shrinks a wide picture by dropping pixels, which garbles the text in it."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image, ratio = QImage(self.source().resolved(name).toLocalFile()), self.devicePixelRatio()
        if image.width() > _PICTURE_WIDTH:
            smoothly = Qt.TransformationMode.SmoothTransformation
            image = image.scaledToWidth(int(_PICTURE_WIDTH * ratio), smoothly)
            image.setDevicePixelRatio(ratio)
        return image


class Guide(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("Guide"))
        self._pages = _Pages(openLinks=False)
        self._pages.setAccessibleName(tr("Guide"))
        self._pages.anchorClicked.connect(self._follow)
        self._pages.sourceChanged.connect(self._tidy)
        self.body.addWidget(self._pages)
        back = self.add_step(Step(tr("Back"), self._pages.backward), closes=False)
        self._pages.backwardAvailable.connect(back.setEnabled)
        self.add_step(Step(tr("Contents"), self._pages.home), closes=False)
        self._pages.setSource(QUrl.fromLocalFile(shipped("docs/guide/README.md")))
        self.resize(880, min(760, self.screen().availableSize().height() - 80))

    def _follow(self, link: QUrl) -> None:
        page = self._pages.source().resolved(link)
        if page.isLocalFile():
            self._pages.setSource(page)

    def _tidy(self) -> None:
        """Qt's Markdown leaves pictures at full size, and no room between paragraphs."""
        document = self._pages.document()
        document.setDocumentMargin(18)
        cursor = QTextCursor(document)
        for index in range(document.blockCount()):
            block = document.findBlockByNumber(index)
            cursor.setPosition(block.position())
            if (form := block.blockFormat()).headingLevel():
                form.setTopMargin(18)
                form.setBottomMargin(6)
                cursor.setBlockFormat(form)
        for fragment in list(_pictures(document)):
            picture = fragment.charFormat().toImageFormat()
            picture.setMaximumWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
            cursor.setPosition(fragment.position())
            cursor.setPosition(fragment.position() + 1, QTextCursor.MoveMode.KeepAnchor)
            cursor.setCharFormat(picture)


def _pictures(document: QTextDocument) -> Iterator[QTextFragment]:
    for index in range(document.blockCount()):
        at = document.findBlockByNumber(index).begin()
        while not at.atEnd():
            if at.fragment().charFormat().isImageFormat():
                yield at.fragment()
            at += 1
