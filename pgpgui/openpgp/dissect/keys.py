"""The fields of keys, user IDs and user attributes (sections 5.5, 5.11 and 5.12)."""

from contextlib import suppress

from pgpgui.openpgp.crypto import aead, ciphers, s2k
from pgpgui.openpgp.dissect import names
from pgpgui.openpgp.dissect.fields import Reader, amount, as_text
from pgpgui.openpgp.dissect.numbers import KEYS, read_numbers, read_s2k
from pgpgui.openpgp.dissect.signatures import each_subpacket
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.packets import secret
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.text import grouped, hexadecimal

_IMAGE_ATTRIBUTE = 1
_IMAGE_HEADER_FIELDS = 4  # Its octets before the reserved ones (section 5.12.1).
_USAGES = {
    secret.PLAIN: "not protected",
    secret.AEAD: "AEAD",
    secret.CFB_SHA1: "CFB with a SHA-1 check",
    secret.CFB_CHECKSUM: "CFB with a checksum",
}


def public_key(reader: Reader) -> int:
    """Section 5.5.2. Returns the key's version."""
    start, version = reader.at, reader.number("Version")
    reader.summary = f"version {version}"
    if not 2 <= version <= 6:
        reader.unexplained("Fields of this version")
        return version
    reader.number("Created", 4, names.time)
    if version < 4:
        reader.number("Expires", 2, lambda days: names.duration(days * names.DAY))
    algorithm = reader.number("Algorithm", 1, names.algorithm)
    if version >= 5:
        with reader.within("Key material", reader.number("Length of the key material", 4)):
            read_numbers(reader, KEYS, algorithm)
    else:
        read_numbers(reader, KEYS, algorithm)
    with suppress(PgpError):  # A key that we cannot use has been taken apart all the same.
        if reader.hidden_from is None or version >= 5:
            key = PublicKey.parse(reader.data[start : reader.at])
            reader.derived("Fingerprint (calculated)", grouped(key.hex), start)
            reader.derived("Key ID (calculated)", hexadecimal(key.key_id), start)
            reader.summary = f"{key.material.name}, version {version}, {hexadecimal(key.key_id)}"
    return version


def secret_key(reader: Reader) -> None:
    """Section 5.5.3."""
    version = public_key(reader)
    if not reader.left and reader.hidden_from is not None:
        return
    usage = reader.number(
        "Protection", 1, lambda n: f"{_USAGES[n]} ({n})" if n in _USAGES else names.cipher(n)
    )
    if version == 5 or (version == 6 and usage != secret.PLAIN):
        reader.number("Length of the parameters")
    if usage != secret.PLAIN and not _protection(reader, version, usage):
        reader.unexplained("Rest")
        return
    state = "not encrypted" if usage == secret.PLAIN else "encrypted"
    reader.secret("Secret key material", f"hidden ({amount(reader.left)}, {state})")


def _protection(reader: Reader, version: int, usage: int) -> bool:
    """Returns whether secret numbers follow."""
    cipher, mode = usage, None
    if usage in _USAGES:
        cipher = reader.number("Cipher", 1, names.cipher)
        mode = reader.number("AEAD mode", 1, names.mode) if usage == secret.AEAD else None
        if version == 6 and usage != secret.CFB_CHECKSUM:
            reader.number("Length of the string-to-key")
        if read_s2k(reader) in (None, s2k.GNU):
            return False
    if mode in aead.MODES and version != 5:
        reader.octets("Nonce", aead.MODES[mode].nonce_size)
    elif cipher in ciphers.CIPHERS:
        reader.octets("Initialization vector", ciphers.CIPHERS[cipher].block_size)
    return True


def text(reader: Reader) -> None:
    """A damaged length makes a user ID swallow the packets after it, which may be secret."""
    is_binary = any(octet < ord("\t") for octet in reader.ahead())
    if reader.is_delicate and is_binary:
        reader.unexplained("Text")
    else:
        reader.summary = as_text(reader.rest("Text", as_text))


def user_attribute(reader: Reader) -> None:
    def read(kind: int) -> tuple[str, str]:
        if kind != _IMAGE_ATTRIBUTE:
            reader.unexplained("Data")
            return f"Unknown attribute {kind}", ""
        size = reader.octets("Header length", 2, lambda data: str(int.from_bytes(data, "little")))
        reader.number("Header version")
        reader.number("Format", 1, names.one_of({1: "JPEG"}))
        reader.octets("Reserved", int.from_bytes(size, "little") - _IMAGE_HEADER_FIELDS)
        image_size = amount(len(reader.rest("Image data")))
        reader.summary = f"image, {image_size}"
        return "Image", image_size

    each_subpacket(reader, read)
