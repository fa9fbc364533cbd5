"""What RFC 2440 asks of the program around the engine."""

from pgpgui.formats.charsets import Text
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.operations.messages.decrypting import open_message
from pgpgui.system.files import Target
from tests.support.engine import literal


def test_a_console_message_is_shown_and_saved_only_on_request(context, tmp_path):
    message, target = literal(b"eyes only", name=b"_CONSOLE"), Target(tmp_path / "saved")
    shown = open_message(context, [message], target)
    assert (shown.content, shown.path, list(tmp_path.iterdir())) == (b"eyes only", None, [])
    assert open_message(context, [message], target, insist=True).path.read_bytes() == b"eyes only"


def test_text_is_shown_by_its_charset_header(context):
    text = armored(Label.MESSAGE, literal("Привет".encode("koi8-r"), b"t"), checksum=True)
    opened = open_message(context, [text.replace(b"\n\n", b"\nCharset: KOI8-R\n\n")])
    assert Text.of(opened.content, opened.report.charset).string == "Привет"
