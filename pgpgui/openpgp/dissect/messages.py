"""The fields of session keys, and those at the start of the packets that carry data."""

from pgpgui.openpgp.crypto import aead, algorithms, ciphers
from pgpgui.openpgp.dissect import names
from pgpgui.openpgp.dissect.fields import Reader, as_text
from pgpgui.openpgp.dissect.numbers import SESSION_KEYS, read_numbers, read_s2k
from pgpgui.openpgp.dissect.signatures import as_fingerprint
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.packets.key import key_id_of
from pgpgui.openpgp.text import hexadecimal

_FORMATS = {b"b": "binary", b"t": "text", b"u": "UTF-8 text", b"m": "MIME", b"l": "local"}


def key_session(reader: Reader) -> None:
    """Section 5.1."""
    version = reader.number("Version")
    if version in (2, 3):
        recipient = reader.octets("Recipient key ID", 8)
    elif version != 6:
        reader.unexplained("Fields of this version")
        return
    elif size := reader.number("Length of the recipient"):
        reader.number("Key version")
        recipient = reader.octets("Recipient fingerprint", size - 1, as_fingerprint)
    else:
        recipient = b""
    algorithm = reader.number("Algorithm", 1, names.algorithm)
    name = hexadecimal(key_id_of(recipient)) if any(recipient) else "a hidden recipient"
    reader.summary = f"for {name}, {algorithms.name(algorithm)}"
    read_numbers(reader, SESSION_KEYS, algorithm)


def password_session(reader: Reader) -> None:
    """Section 5.3."""
    version = reader.number("Version")
    reader.summary = "for a password"
    if version not in (4, 5, 6):
        reader.unexplained("Fields of this version")
        return
    if version == 6:
        reader.number("Length of the parameters")
    reader.number("Cipher", 1, names.cipher)
    mode = reader.number("AEAD mode", 1, names.mode) if version > 4 else None
    if version == 6:
        reader.number("Length of the string-to-key")
    if read_s2k(reader) is None or (version > 4 and mode not in aead.MODES):
        reader.unexplained("Rest")
    elif mode in aead.MODES:
        reader.octets("Nonce", aead.MODES[mode].nonce_size)
        reader.octets("Encrypted session key", max(0, reader.left - aead.TAG_SIZE))
        reader.octets("Authentication tag", aead.TAG_SIZE)
    elif reader.left:
        reader.rest("Encrypted session key")


def literal(reader: Reader) -> None:
    """Section 5.9."""
    form = reader.octets("Format", 1, lambda data: _FORMATS.get(data) or as_text(data))
    name = reader.counted("File name", as_text)
    reader.number("Date", 4, lambda date: names.time(date) if date else "none")
    reader.summary = _FORMATS.get(form, "unknown format")
    if name:
        reader.summary += f", {as_text(name)}"


def compression(reader: Reader) -> None:
    algorithm = reader.number("Algorithm", 1, names.compression)
    reader.summary = compressed.NAMES.get(algorithm, "unknown algorithm")


def unprotected(reader: Reader) -> None:
    reader.summary = "no integrity protection"


def _aead(reader: Reader) -> int:
    """Returns the size of the mode's nonce, or 0 for an unknown mode."""
    cipher = reader.number("Cipher", 1, names.cipher)
    mode = reader.number("AEAD mode", 1, names.mode)
    reader.number("Chunk size", 1, lambda size: f"{64 << size:,} octets")
    known = aead.MODES.get(mode)
    reader.summary = f"{ciphers.name(cipher)} with {known.name if known else 'an unknown mode'}"
    return known.nonce_size if known else 0


def protected(reader: Reader) -> None:
    """Section 5.13."""
    version = reader.number("Version")
    reader.summary = "version 1, with MDC" if version == 1 else f"version {version}"
    if version == 2:
        _aead(reader)
        reader.octets("Salt", 32)


def librepgp(reader: Reader) -> None:
    if reader.number("Version") == 1:
        nonce_size = _aead(reader)
        reader.octets("Nonce", nonce_size)
