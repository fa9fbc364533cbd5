"""Naming what cannot be mended: other formats, and binary files that were taken for text."""

import codecs
import re

from pgpgui.openpgp.armor import shape
from pgpgui.openpgp.armor.damage import Unmendable
from pgpgui.openpgp.errors import BadData

_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_S_MIME = "an S/MIME message or signature", "a mail program, or with openssl cms"
_AGE_KEY = rb"AGE-SECRET-KEY-1|\Aage1[a-z0-9]{58}"
_OTHER_FORMATS = (
    (rb"-----BEGIN (?:PKCS7|CMS)-|application/(?:x-)?pkcs7-", *_S_MIME),
    (rb"(?s)\A\x30.{1,5}\x06\x09\x2a\x86\x48\x86\xf7.\x01[\x07\x09]", *_S_MIME),
    (rb"-----BEGIN SSH SIGNATURE-", "an SSH signature", "ssh-keygen"),
    (
        rb"BEGIN OPENSSH PRIVATE|BEGIN SSH2 |PuTTY-User-Key-File-"
        rb"|(?:ssh-(?:rsa|dss|ed25519)|ecdsa-sha2-nistp\d+)\S* AAAA",
        "an SSH key",
        "ssh or ssh-keygen",
    ),
    (rb"\Aage-encryption\.org/|-----BEGIN AGE ENCRYPTED", "an age file", "age"),
    (_AGE_KEY, "an age key", "age"),
    (
        rb"-----BEGIN (?:[A-Z0-9]+ )?(?:CERTIFICATE|PRIVATE KEY|PUBLIC KEY)[A-Z ]*-"
        rb"|\A\x30\x82..\x30\x82",
        "an X.509 certificate or key, as S/MIME and TLS use",
        "openssl",
    ),
    (rb"(?s)\A\x30\x82..\x02\x01\x03\x30", "a PKCS #12 file, as S/MIME uses", "a mail program"),
    (rb"\A(?:Salted__|U2FsdGVkX1)", "a file that OpenSSL encrypted", "openssl enc"),
    (rb"\Auntrusted comment: ", "a minisign or signify file", "one of those"),
    (rb"BEGIN (?:\w+ )?SALTPACK ", "a saltpack message", "Keybase"),
)


def nothing_found(head: bytes) -> BadData | None:
    """Why input with no armor in it is of no use, if its start tells."""
    for pattern, name, program in _OTHER_FORMATS:
        if re.search(pattern, head):
            return BadData(f"This is {name}, not OpenPGP data. Use it with {program}.")
    if re.search(rb"(?m)^-----END PGP [A-Z ]+-----", head):
        return Unmendable("The start of the armored text is cut off; get a complete copy.")
    return ruined(head)


def ruined(head: bytes) -> Unmendable | None:
    """For input that starts as a packet does. Real packets are never text of any encoding."""
    if _is_recoded(head):
        cause = "its bytes were converted to another character set"
    elif _has_gained_returns(head):
        cause = "its line endings were converted"
    else:
        return None
    return Unmendable(
        f"This looks like a binary OpenPGP file that was ruined by being handled as text: {cause}. "
        "Get it again, sent as a binary file or with armor."
    )


def _is_recoded(head: bytes) -> bool:
    start = head[:512]
    if len(start) < 48 or not _CONTROL.search(start, 0, 16) or len(_CONTROL.findall(start)) < 3:
        return False
    if start.isascii():  # Its high octets became question marks.
        return start.startswith(b"?") and start.count(b"?") > len(start) // 5
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return False
    return not text[0].isascii() and sum(not each.isascii() for each in text) > len(text) // 5


def _has_gained_returns(head: bytes) -> bool:
    feeds = head.count(b"\n")
    if not feeds or head.count(b"\r\n") != feeds:
        return False
    undone = head.replace(b"\r\n", b"\n")
    if not shape.starts_well(undone):
        return False
    if len(head) < 1 << 16:
        return not shape.is_packets(head) and shape.is_packets(undone)
    # Text in a message that is only signed may have such lines, but ciphertext never has.
    return feeds > 64 and shape.starts_encrypted(undone)
