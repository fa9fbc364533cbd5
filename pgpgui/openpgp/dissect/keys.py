"""The fields of keys, user IDs and user attributes (sections 5.5, 5.11 and 5.12)."""

from contextlib import suppress

from pgpgui.language import later, listed, tr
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
    secret.PLAIN: later("not protected"),
    secret.AEAD: "AEAD",
    secret.CFB_SHA1: later("CFB with a SHA-1 check"),
    secret.CFB_CHECKSUM: later("CFB with a checksum"),
}


def public_key(reader: Reader) -> int:
    """Section 5.5.2. Returns the key's version."""
    start, version = reader.at, reader.number(tr("Version"))
    reader.summary = tr("version {version}", version=version)
    if not 2 <= version <= 6:
        reader.unexplained(tr("Fields of this version"))
        return version
    reader.number(tr("Created"), 4, names.time)
    if version < 4:
        reader.number(tr("Expires"), 2, lambda days: names.duration(days * names.DAY))
    algorithm = reader.number(tr("Algorithm"), 1, names.algorithm)
    if version >= 5:
        with reader.within(tr("Key material"), reader.number(tr("Length of the key material"), 4)):
            read_numbers(reader, KEYS, algorithm)
    else:
        read_numbers(reader, KEYS, algorithm)
    with suppress(PgpError):  # A key that we cannot use has been taken apart all the same.
        if reader.hidden_from is None or version >= 5:
            key = PublicKey.parse(reader.data[start : reader.at])
            reader.derived(tr("Fingerprint (calculated)"), grouped(key.hex), start)
            reader.derived(tr("Key ID (calculated)"), hexadecimal(key.key_id), start)
            reader.summary = listed((key.material.name, reader.summary, hexadecimal(key.key_id)))
    return version


def secret_key(reader: Reader) -> None:
    """Section 5.5.3."""
    version = public_key(reader)
    if not reader.left and reader.hidden_from is not None:
        return
    usage = reader.number(
        tr("Protection"),
        1,
        lambda n: f"{tr(_USAGES[n])} ({n})" if n in _USAGES else names.cipher(n),
    )
    if version == 5 or (version == 6 and usage != secret.PLAIN):
        reader.number(tr("Length of the parameters"))
    if usage != secret.PLAIN and not _protection(reader, version, usage):
        reader.unexplained(tr("Rest"))
        return
    state = tr("not encrypted") if usage == secret.PLAIN else tr("encrypted")
    details = listed((amount(reader.left), state))
    reader.secret(tr("Secret key material"), tr("hidden ({details})", details=details))


def _protection(reader: Reader, version: int, usage: int) -> bool:
    """Returns whether secret numbers follow."""
    cipher, mode = usage, None
    if usage in _USAGES:
        cipher = reader.number(tr("Cipher"), 1, names.cipher)
        mode = reader.number(tr("AEAD mode"), 1, names.mode) if usage == secret.AEAD else None
        if version == 6 and usage != secret.CFB_CHECKSUM:
            reader.number(tr("Length of the string-to-key"))
        if read_s2k(reader) in (None, s2k.GNU):
            return False
    if mode in aead.MODES and version != 5:
        reader.octets(tr("Nonce"), aead.MODES[mode].nonce_size)
    elif cipher in ciphers.CIPHERS:
        reader.octets(tr("Initialization vector"), ciphers.CIPHERS[cipher].block_size)
    return True


def text(reader: Reader) -> None:
    """A damaged length makes a user ID swallow the packets after it, which may be secret."""
    is_binary = any(octet < ord("\t") for octet in reader.ahead())
    if reader.is_delicate and is_binary:
        reader.unexplained(tr("Text"))
    else:
        reader.summary = as_text(reader.rest(tr("Text"), as_text))


def user_attribute(reader: Reader) -> None:
    def read(kind: int) -> tuple[str, str]:
        if kind != _IMAGE_ATTRIBUTE:
            reader.unexplained(tr("Data"))
            return tr("Unknown attribute {type}", type=kind), ""
        size = reader.octets(
            tr("Header length"), 2, lambda data: str(int.from_bytes(data, "little"))
        )
        reader.number(tr("Header version"))
        reader.number(tr("Format"), 1, names.one_of({1: "JPEG"}))
        reader.octets(tr("Reserved"), int.from_bytes(size, "little") - _IMAGE_HEADER_FIELDS)
        image_size = amount(len(reader.rest(tr("Image data"))))
        reader.summary = tr("image, {size}", size=image_size)
        return tr("Image"), image_size

    each_subpacket(reader, read)
