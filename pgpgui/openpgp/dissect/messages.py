"""The fields of session keys, and those at the start of the packets that carry data."""

from pgpgui.language import later, listed, tr
from pgpgui.openpgp.crypto import aead, algorithms, ciphers
from pgpgui.openpgp.dissect import names
from pgpgui.openpgp.dissect.fields import Reader, amount, as_text
from pgpgui.openpgp.dissect.numbers import SESSION_KEYS, read_numbers, read_s2k
from pgpgui.openpgp.dissect.signatures import as_fingerprint
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.packets.key import key_id_of
from pgpgui.openpgp.text import hexadecimal

_FORMATS = {
    b"b": later("binary"),
    b"t": later("text"),
    b"u": later("UTF-8 text"),
    b"m": "MIME",
    b"l": later("local"),
}


def key_session(reader: Reader) -> None:
    """Section 5.1."""
    version = reader.number(tr("Version"))
    if version in (2, 3):
        recipient = reader.octets(tr("Recipient key ID"), 8)
    elif version != 6:
        reader.unexplained(tr("Fields of this version"))
        return
    elif size := reader.number(tr("Length of the recipient")):
        reader.number(tr("Key version"))
        recipient = reader.octets(tr("Recipient fingerprint"), size - 1, as_fingerprint)
    else:
        recipient = b""
    algorithm = reader.number(tr("Algorithm"), 1, names.algorithm)
    if any(recipient):
        whom = tr("for {key_id}", key_id=hexadecimal(key_id_of(recipient)))
    else:
        whom = tr("for a hidden recipient")
    reader.summary = listed((whom, algorithms.name(algorithm)))
    read_numbers(reader, SESSION_KEYS, algorithm)


def password_session(reader: Reader) -> None:
    """Section 5.3."""
    version = reader.number(tr("Version"))
    reader.summary = tr("for a password")
    if version not in (4, 5, 6):
        reader.unexplained(tr("Fields of this version"))
        return
    if version == 6:
        reader.number(tr("Length of the parameters"))
    reader.number(tr("Cipher"), 1, names.cipher)
    mode = reader.number(tr("AEAD mode"), 1, names.mode) if version > 4 else None
    if version == 6:
        reader.number(tr("Length of the string-to-key"))
    if read_s2k(reader) is None or (version > 4 and mode not in aead.MODES):
        reader.unexplained(tr("Rest"))
    elif mode in aead.MODES:
        reader.octets(tr("Nonce"), aead.MODES[mode].nonce_size)
        reader.octets(tr("Encrypted session key"), max(0, reader.left - aead.TAG_SIZE))
        reader.octets(tr("Authentication tag"), aead.TAG_SIZE)
    elif reader.left:
        reader.rest(tr("Encrypted session key"))


def literal(reader: Reader) -> None:
    """Section 5.9."""
    form = reader.octets(tr("Format"), 1, lambda data: tr(_FORMATS.get(data, "")) or as_text(data))
    name = reader.counted(tr("File name"), as_text)
    reader.number(tr("Date"), 4, lambda date: names.time(date) if date else names.none())
    reader.summary = tr(_FORMATS.get(form, "")) or tr("unknown format")
    if name:
        reader.summary = listed((reader.summary, as_text(name)))


def compression(reader: Reader) -> None:
    algorithm = reader.number(tr("Algorithm"), 1, names.compression)
    reader.summary = tr(compressed.NAMES.get(algorithm, "")) or tr("unknown algorithm")


def unprotected(reader: Reader) -> None:
    reader.summary = tr("no integrity protection")


def _aead(reader: Reader) -> int:
    """Returns the size of the mode's nonce, or 0 for an unknown mode."""
    cipher = reader.number(tr("Cipher"), 1, names.cipher)
    mode = reader.number(tr("AEAD mode"), 1, names.mode)
    reader.number(tr("Chunk size"), 1, lambda size: amount(64 << size))
    known = aead.MODES.get(mode)
    if known:
        reader.summary = tr("{cipher} with {mode}", cipher=ciphers.name(cipher), mode=known.name)
    else:
        reader.summary = tr("{cipher} with an unknown mode", cipher=ciphers.name(cipher))
    return known.nonce_size if known else 0


def protected(reader: Reader) -> None:
    """Section 5.13."""
    version = reader.number(tr("Version"))
    reader.summary = (
        tr("version 1, with MDC") if version == 1 else tr("version {version}", version=version)
    )
    if version == 2:
        _aead(reader)
        reader.octets(tr("Salt"), 32)


def librepgp(reader: Reader) -> None:
    if reader.number(tr("Version")) == 1:
        nonce_size = _aead(reader)
        reader.octets(tr("Nonce"), nonce_size)
