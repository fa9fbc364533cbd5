"""Reading the photo of a key, and making a small one from a picture."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QIODevice, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QImageWriter, QPainter

from pgpgui.language import fill, tr
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.streams import Source
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.system import files

_STORED = QSize(240, 288)  # What GnuPG recommends.
_STORED_BYTES = 16 << 10  # Every copy of the key carries it.
_LARGEST_FILE = 256 << 20  # Qt refuses a picture that takes more memory than this.
_SHOWN = QSize(120, 144)
# A few bytes of JPEG can claim any size, or take minutes to decode in many scans.
_LARGEST_SIDE = 2048
_MOST_SCANS = 32


def _fitted(size: QSize, bound: QSize) -> QSize:
    fitted = size.scaled(bound.boundedTo(size), Qt.AspectRatioMode.KeepAspectRatio)
    return fitted.expandedTo(QSize(1, 1))


def thumbnail(jpeg: bytes) -> QImage | None:
    """None where a stranger's bytes are not a JPEG of a modest size."""
    if not jpeg.startswith(b"\xff\xd8") or jpeg.count(b"\xff\xda") > _MOST_SCANS:
        return None
    buffer = QBuffer()
    buffer.setData(QByteArray(jpeg))
    buffer.open(QIODevice.OpenModeFlag.ReadOnly)
    reader = QImageReader(buffer, QByteArray(b"jpeg"))
    reader.setAutoDetectImageFormat(False)
    size = reader.size()
    if size.isEmpty() or max(size.width(), size.height()) > _LARGEST_SIDE:
        return None
    reader.setScaledSize(_fitted(size, _SHOWN))
    image = reader.read()
    return None if image.isNull() else image


def scaled_down(context: Context, path: Path) -> bytes:
    """Painted anew, so that no place, date or camera from the picture is published with it."""
    original = QBuffer()
    original.setData(QByteArray(Source(inputs.read(context, path)).peek(_LARGEST_FILE)))
    original.open(QIODevice.OpenModeFlag.ReadOnly)
    reader = QImageReader(original)
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    picture = reader.read()
    if picture.isNull():
        sentence = tr("{file} is not a picture that can be read; choose a JPEG or PNG file.")
        raise BadData(fill(sentence, file=files.shown(path)))
    size = _fitted(picture.size(), _STORED)
    smooth = Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
    canvas = QImage(size, QImage.Format.Format_RGB32)
    canvas.fill(Qt.GlobalColor.white)
    with QPainter(canvas) as painter:
        painter.drawImage(canvas.rect(), picture.scaled(size, *smooth))
    for quality in (80, 60, 40, 20):
        buffer = QBuffer()
        writer = QImageWriter(buffer, QByteArray(b"jpeg"))
        writer.setQuality(quality)
        if not writer.write(canvas):
            raise BadData(tr("This installation of Qt cannot write JPEG pictures."))
        if buffer.size() <= _STORED_BYTES:
            break
    return bytes(buffer.data().data())
