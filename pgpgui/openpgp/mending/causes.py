"""Naming what cannot be mended: other formats, and binary files that were taken for text."""

import codecs
import re

from pgpgui.language import later, tr
from pgpgui.openpgp.armor.damage import Unmendable
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import shape

_SAMPLE = 8192  # Another format names itself at its start.
_RECODED_SAMPLE = 512
_SMALLEST_FILE = 48  # No key, signature or message is shorter.
_FEWEST_NUMBERS = 3  # Control characters, which are the lengths and versions of packets.
_HIGH_SHARE = 5  # Half of the octets in packets are not ASCII, so one in five is surely reached.
_WHOLE_FILE = 1 << 16  # A head that is shorter is all of the file.
_FEWEST_LINES = 64  # By chance, ciphertext has a CR before one line feed in 256.
_S_MIME = later(
    "This is an S/MIME message or signature, not OpenPGP data. Use it with a mail program, or with "
    "openssl cms."
)
_AGE_KEY = rb"AGE-SECRET-KEY-1|\Aage1[a-z0-9]{58}"
_OTHER_FORMATS = (
    (rb"-----BEGIN (?:PKCS7|CMS)-|application/(?:x-)?pkcs7-", _S_MIME),
    (rb"(?s)\A\x30.{1,5}\x06\x09\x2a\x86\x48\x86\xf7.\x01[\x07\x09]", _S_MIME),
    (
        rb"-----BEGIN SSH SIGNATURE-",
        later("This is an SSH signature, not OpenPGP data. Use it with ssh-keygen."),
    ),
    (
        rb"BEGIN OPENSSH PRIVATE|BEGIN SSH2 |PuTTY-User-Key-File-"
        rb"|(?:ssh-(?:rsa|dss|ed25519)|ecdsa-sha2-nistp\d+)\S* AAAA",
        later("This is an SSH key, not OpenPGP data. Use it with ssh or ssh-keygen."),
    ),
    (
        rb"\Aage-encryption\.org/|-----BEGIN AGE ENCRYPTED",
        later("This is an age file, not OpenPGP data. Use it with age."),
    ),
    (_AGE_KEY, later("This is an age key, not OpenPGP data. Use it with age.")),
    (
        rb"-----BEGIN (?:[A-Z0-9]+ )?(?:CERTIFICATE|PRIVATE KEY|PUBLIC KEY)[A-Z ]*-"
        rb"|\A\x30\x82..\x30\x82",
        later(
            "This is an X.509 certificate or key, as S/MIME and TLS use, not OpenPGP data. Use it "
            "with openssl."
        ),
    ),
    (
        rb"(?s)\A\x30\x82..\x02\x01\x03\x30",
        later(
            "This is a PKCS #12 file, as S/MIME uses, not OpenPGP data. Use it with a mail program."
        ),
    ),
    (
        rb"\A(?:Salted__|U2FsdGVkX1)",
        later("This is a file that OpenSSL encrypted, not OpenPGP data. Use it with openssl enc."),
    ),
    (
        rb"\Auntrusted comment: ",
        later("This is a minisign or signify file, not OpenPGP data. Use it with one of those."),
    ),
    (
        rb"BEGIN (?:\w+ )?SALTPACK ",
        later("This is a saltpack message, not OpenPGP data. Use it with Keybase."),
    ),
    (
        rb"# Secret portions of key ",
        later(
            "This is a paperkey printout, not OpenPGP data. Use it with Restore from paper, in the "
            "window."
        ),
    ),
    (
        rb"\A!BDN",
        later(
            "This is an Outlook data file, not OpenPGP data. Use it with Outlook, and save the "
            "mail from there as a file."
        ),
    ),
    (
        rb"\Ax\x9f>\x22",
        later(
            "This is Outlook's winmail.dat, not OpenPGP data. Use it with Outlook or a TNEF "
            "reader, and save what it holds."
        ),
    ),
)


def nothing_found(head: bytes) -> BadData | None:
    """Why input with no armor in it is of no use, if its start tells."""
    head = head[:_SAMPLE]
    for pattern, sentence in _OTHER_FORMATS:
        if re.search(pattern, head):
            return BadData(tr(sentence))
    if re.search(rb"(?m)^-----END PGP [A-Z ]+-----", head):
        return Unmendable(tr("The start of the armored text is cut off; get a complete copy."))
    return ruined(head)


def ruined(head: bytes) -> Unmendable | None:
    """For input that starts as a packet does. Real packets are never text of any encoding."""
    if _is_recoded(head):
        return Unmendable(
            tr(
                "This looks like a binary OpenPGP file that was ruined by being handled as text: "
                "its bytes were converted to another character set. Get it again, sent as a binary "
                "file or with armor."
            )
        )
    if _has_gained_returns(head):
        return Unmendable(
            tr(
                "This looks like a binary OpenPGP file that was ruined by being handled as text: "
                "its line endings were converted. Get it again, sent as a binary file or with "
                "armor."
            )
        )
    return None


def _is_recoded(head: bytes) -> bool:
    start = head[:_RECODED_SAMPLE]
    if len(start) < _SMALLEST_FILE or not shape.SMALL_NUMBER.search(start, 0, shape.START):
        return False
    if len(shape.SMALL_NUMBER.findall(start)) < _FEWEST_NUMBERS:
        return False
    if start.isascii():  # Its high octets became question marks.
        return start.startswith(b"?") and start.count(b"?") > len(start) // _HIGH_SHARE
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return False
    high = [each for each in text if not each.isascii()]
    return not text[0].isascii() and len(high) > len(text) // _HIGH_SHARE


def _has_gained_returns(head: bytes) -> bool:
    feeds = head.count(b"\n")
    if not feeds or head.count(b"\r\n") != feeds:
        return False
    undone = head.replace(b"\r\n", b"\n")
    if not shape.starts_well(undone):
        return False
    if len(head) < _WHOLE_FILE:
        return not shape.is_packets(head) and shape.is_packets(undone)
    # Text in a message that is only signed may have such lines, but ciphertext never has.
    return feeds > _FEWEST_LINES and shape.starts_encrypted(undone)
