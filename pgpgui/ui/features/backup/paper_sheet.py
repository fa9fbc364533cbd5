"""Drawing a paper backup as a PDF. It touches no widget, so a worker may do it."""

from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QPageSize,
    QPainter,
    QPainterPath,
    QPdfWriter,
)

from pgpgui.formats.paper import ALPHABET, for_scanner
from pgpgui.language import fill, isolated, tr, tr_count
from pgpgui.openpgp.text import day, grouped
from pgpgui.operations.backup.backing_up import Sheet
from pgpgui.ui.kit.widgets import fixed_font, shortened

# Lengths are in tenths of a millimetre, and fit both A4 and Letter.
_RESOLUTION = 254
_MARGIN, _WIDTH = 150, 1800
_HEADER, _BLOCK, _CODE, _GAP = 150, 590, 520, 60
_LINES_PER_BLOCK, _BLOCKS_PER_PAGE = 12, 4
_WRAPPED = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap


def _font(size: int, *, bold: bool = False, fixed: bool = False) -> QFont:
    font = fixed_font() if fixed else QFont()
    if fixed:
        font.setFamilies(["DejaVu Sans Mono", "Menlo", "Consolas", font.family()])
        font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPixelSize(size)
    font.setBold(bold)
    return font


def _write(painter: QPainter, font: QFont, top: int, height: int, text: str) -> None:
    painter.setFont(font)
    painter.setLayoutDirection(QGuiApplication.layoutDirection())
    painter.drawText(QRectF(0, top, _WIDTH, height), _WRAPPED, text)


def _instructions(sheet: Sheet) -> str:
    protection = (
        tr("The key is protected by the passphrase that it had on {day}. You will need that too.")
        if sheet.is_protected
        else tr("The key had NO PASSPHRASE on {day}. Whoever sees these pages can use it.")
    )
    how = tr("To restore it, choose Keyring > Restore from paper in pgpgui.")
    ways = tr_count(
        "Scan the QR codes and paste their text, or type the {count} numbered line.",
        "Scan the QR codes and paste their text, or type the {count} numbered lines.",
        len(sheet.lines),
    )
    typing = tr(
        "Each code holds the lines beside it, so you can mix both ways, in any order. Case and "
        "spaces do not matter, and there is no letter I, L, O or U. The last group of a line is a "
        "checksum, so a typo will be found."
    )
    without = tr(
        "Without pgpgui: join the first ten groups of each line, and decode them as base 32 with "
        "the digits {digits}. The first byte is the format (one), the next three are a length "
        "(high byte first), and that many bytes follow: an ordinary OpenPGP secret key."
    )
    paragraphs = (
        tr("Keep these pages where you keep your most important papers."),
        fill(protection, day=day(sheet.created)),
        f"{how} {ways} {typing}",
        fill(without, digits=ALPHABET),
    )
    return "\n\n".join(paragraphs)


def _draw_instructions(painter: QPainter, text: str) -> None:
    """Smaller in a language that needs more room."""
    area = QRectF(0, 0, _WIDTH, _BLOCK - 20)
    for size in range(31, 15, -1):
        painter.setFont(_font(size))
        if painter.boundingRect(area, _WRAPPED, text).height() <= area.height():
            break
    _write(painter, painter.font(), _HEADER + 10, _BLOCK - 20, text)


def _draw_header(painter: QPainter, sheet: Sheet, page: int, pages: int) -> None:
    title = tr(
        "Paper backup of a secret key, page {number} of {pages}", number=page + 1, pages=pages
    )
    _write(painter, _font(38, bold=True), 0, 48, title)
    is_mirrored = QGuiApplication.isRightToLeft()
    _write(painter, _font(30), 50, 38, isolated(shortened(sheet.name, 90), always=is_mirrored))
    digits = isolated(grouped(sheet.fingerprint), always=is_mirrored)
    _write(painter, _font(28, fixed=True), 90, 38, digits)


def _draw_block(painter: QPainter, top: int, lines: Sequence[str]) -> None:
    import segno

    font = _font(34, fixed=True)
    while QFontMetricsF(font, painter.device()).horizontalAdvance(lines[0]) > _WIDTH - _CODE - _GAP:
        font.setPixelSize(font.pixelSize() - 1)
    painter.setFont(font)
    painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
    for index, line in enumerate(lines):
        painter.drawText(QPointF(0, top + 32 + index * _CODE // _LINES_PER_BLOCK), line)
    matrix = segno.make_qr(for_scanner(lines), error="m").matrix
    module, dark = _CODE / len(matrix), QPainterPath()  # One shape, so that no seams show.
    for y, row in enumerate(matrix):
        x = 0
        for is_dark, run in groupby(row):
            length = len(list(run))
            if is_dark:
                dark.addRect(_WIDTH - _CODE + x * module, top + y * module, length * module, module)
            x += length
    dark.setFillRule(Qt.FillRule.WindingFill)
    painter.fillPath(dark, Qt.GlobalColor.black)


def render(sheet: Sheet) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    is_american = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    sizes = QPageSize.PageSizeId
    writer.setPageSize(QPageSize(sizes.Letter if is_american else sizes.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(_RESOLUTION)
    writer.setCreator("pgpgui")
    writer.setTitle(tr("Paper backup of a secret key"))
    starts = range(0, len(sheet.lines), _LINES_PER_BLOCK)
    pages = len(starts) // _BLOCKS_PER_PAGE + 1  # The instructions take the place of one block.
    with QPainter(writer) as painter:
        painter.translate(_MARGIN, _MARGIN)
        _draw_header(painter, sheet, 0, pages)
        _draw_instructions(painter, _instructions(sheet))
        for place, start in enumerate(starts, 1):
            page, slot = divmod(place, _BLOCKS_PER_PAGE)
            if slot == 0:
                writer.newPage()
                _draw_header(painter, sheet, page, pages)
            lines = sheet.lines[start : start + _LINES_PER_BLOCK]
            _draw_block(painter, _HEADER + 20 + slot * _BLOCK, lines)
    return bytes(buffer.data().data())
