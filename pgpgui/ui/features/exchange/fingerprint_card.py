"""The fingerprint card's QR code, and the card on paper."""

from PySide6.QtCore import QBuffer, QRect, Qt
from PySide6.QtGui import QFont, QImage, QPagedPaintDevice, QPainter, QPdfWriter

from pgpgui.language import tr
from pgpgui.ui.kit.widgets import fixed_font
from pgpgui.ui.views.key_names import fingerprint_lines

_WRAPPED = Qt.TextFlag.TextWordWrap


def qr_code(fingerprint: str, size: int) -> QImage:
    """At most `size` pixels wide, in whole pixels a module, and black on white in any theme."""
    import segno

    code = segno.make_qr(f"OPENPGP4FPR:{fingerprint}", error="m")
    rows = [bytes(0 if dark else 255 for dark in row) for row in code.matrix_iter(border=4)]
    side, pixels = len(rows), b"".join(rows)
    scaled = side * max(1, size // side)
    return (
        QImage(pixels, side, side, side, QImage.Format.Format_Grayscale8)
        .copy()
        .scaled(scaled, scaled)
    )


def draw_cards(page: QPagedPaintDevice, name: str, fingerprint: str) -> bool:
    """As many as fit on one page, to be cut apart. False if the device refuses."""
    painter = QPainter()
    if not painter.begin(page):
        return False
    painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
    mm = page.logicalDpiX() / 25.4
    height, gap, margin = int(48 * mm), int(4 * mm), int(8 * mm)
    code, width = qr_code(fingerprint, height - gap), page.width() - 2 * margin
    plain, bold, fixed = QFont(), QFont(), fixed_font()
    plain.setPointSize(9)
    bold.setPointSize(12)
    bold.setBold(True)
    fixed.setPointSize(13)
    for top in range(margin, max(margin + 1, page.height() - margin - height), height + gap):
        painter.drawRect(margin, top, width, height)
        painter.drawImage(margin + gap // 2, top + (height - code.height()) // 2, code)
        area = QRect(margin + height, top + gap, width - height - gap, height - 2 * gap)
        for font, text, millimetres in (
            (bold, name, 12),
            (plain, tr("OpenPGP fingerprint"), 5),
            (fixed, fingerprint_lines(fingerprint), 25),
        ):
            area.setHeight(int(millimetres * mm))
            painter.setFont(font)
            painter.drawText(area, _WRAPPED, text)
            area.translate(0, area.height())
    return painter.end()


def as_pdf(name: str, fingerprint: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(300)
    draw_cards(writer, name, fingerprint)
    return bytes(buffer.data().data())
