"""What is fuzzed. A target may raise `PgpError` and nothing else."""

import base64
import functools
import io
import zipfile
import zlib
from contextlib import suppress

from pgpgui.formats import checksums, mailboxes, paperkey
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.model import Cert, lookup_in
from pgpgui.openpgp.cert.parse import read_cert, scan
from pgpgui.openpgp.cert.secrets import unlock_with
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import aead, algorithms, ciphers, hashes, s2k
from pgpgui.openpgp.dissect.report import lines
from pgpgui.openpgp.dissect.walk import dissect
from pgpgui.openpgp.errors import LimitExceeded, PgpError
from pgpgui.openpgp.message import reader, writer
from pgpgui.openpgp.message.negotiation import Recipient, negotiate
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.packets import chunked
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.policy import DEFAULT, LEGACY
from pgpgui.operations.messages.classifying import kinds_in
from pgpgui.store.summary import Summary
from tests.support import engine
from tests.support.engine import NOW, SESSION, packet
from tests.support.outlook import msg

TEXT = b"one \r\n- two\nFrom three\n"


@functools.cache
def _people():
    quantum = engine.v6_person("Q", algorithms.MLDSA65, algorithms.MLKEM768)
    return engine.person(), engine.v6_person(), quantum, engine.pgp2_person()


def _readers():
    lookup = lookup_in(each.cert for each in _people())
    return Verifier(lookup, LEGACY, NOW), Secrets(lookup, passwords=[b"x"], session_keys=[SESSION])


def _sink():
    """Content has no limit but the disk, so this stands for a small one."""
    room = 4 << 20

    def write(data):
        nonlocal room
        room -= len(data)
        if room < 0:
            raise LimitExceeded("The disk is full.")

    return write


def keys(data):
    for cert in scan([data]):
        if not isinstance(cert, Cert):
            continue
        # A key that was accepted is stored and listed, so none of this may fail at all.
        try:
            assert read_cert(bytes(merge(cert, cert))).key == cert.key
            assert not read_cert(export([cert], secret=False, armor=False)).has_secret
            view = CertView(cert, DEFAULT, NOW, lookup_in([cert]))
            Summary.of(view)
            view.next_change()
            for signature in cert.unverified_signatures:
                for kind in {sub.KINDS.get(each.type, sub.CREATED) for each in signature.hashed}:
                    signature.all(kind)
            for part in cert.unverified_identities:
                assert part.subject.jpeg is None or not part.subject.text
        except PgpError as error:
            raise AssertionError("an accepted key cannot be listed") from error
        with suppress(PgpError):
            list(writer.encrypt([b""], negotiate([Recipient(view.with_legacy())])))
        for secret in cert.unverified_secrets[:3]:
            with suppress(PgpError):
                unlock_with([b"x"])(cert, secret).sign(hashes.get(hashes.SHA512), bytes(64))


def messages(data):
    verifier, secrets = _readers()
    with suppress(PgpError):
        reader.verify_detached(reader.read_signatures([data]), [TEXT], verifier)
    with suppress(PgpError):
        reader.read_message([data], _sink(), verifier, secrets)
    with suppress(PgpError):  # No mutation gets past an integrity check, so add that afterwards.
        reader.read_message([engine.protected(data)], _sink(), verifier, secrets)


def armor(data):
    verifier, _ = _readers()
    with suppress(PgpError):
        for block in blocks([data[: len(data) // 2], data[len(data) // 2 :]]):
            if reader.kind_of(block) is reader.Kind.CLEARTEXT:
                reader.read_block(block, _sink(), verifier, None)
            block.data.drain()


def inspector(data):
    """Damage becomes an entry, so not even our own errors may escape."""
    "".join(lines(dissect([data], _readers()[1], LEGACY, NOW)))


def files(data):
    """The readers in front of the engine."""
    kinds_in(data)
    checksums.entries(data)
    with suppress(PgpError):
        list(mailboxes.mails_in([data]))
    with suppress(PgpError):
        paperkey.decode(data.decode(errors="replace"))


def _key_seeds():
    alice, *others = _people()
    photo = alice.signed(SignatureType.POSITIVE, Identity.photo(b"\xff\xd8"))
    revoker = sub.REVOKER(sub.Revoker(True, 22, alice.key.public.fingerprint))
    notation = sub.NOTATION(sub.Notation("a@b", b"c"))
    direct = photo.signed(SignatureType.DIRECT_KEY, None, [revoker, notation])
    revoked = direct.signed(SignatureType.KEY_REVOCATION, None, [sub.REASON(sub.Reason(1, "x"))])
    for each in (revoked, *others):
        yield from (bytes(each.cert), each.public)


def _message_seeds():
    for each in _people():
        signers = engine.signers(each, policy=LEGACY)
        signed = b"".join(writer.sign_inline([TEXT], signers, text=True, armored=False))
        yield from (signed, packet(Tag.COMPRESSED, b"\2" + zlib.compress(signed)))
        yield bytes(writer.sign_detached([TEXT], signers)[0])
        yield engine.encrypt(TEXT, each, policy=LEGACY, signers=signers, compress=True)
    for mode in aead.MODES:
        body = chunked.encrypt_with_aead(SESSION, mode, [engine.literal(TEXT)])
        yield packet(Tag.PROTECTED_DATA, b"".join(body))
    specifier = s2k.HashedS2k(s2k.ITERATED, hashes.SHA1, bytes(8), 0)
    password = packet(Tag.PASSWORD_SESSION_KEY, bytes([4, ciphers.AES128]) + bytes(specifier))
    yield password + engine.protected(engine.literal(TEXT))


def _armor_seeds():
    alice = _people()[0]
    cleartext = b"".join(writer.clearsign([TEXT], engine.signers(alice)))
    message = engine.encrypt(TEXT, alice, armored=True)
    yield export([alice.cert], secret=False, armor=True)
    yield message.replace(b"MESSAGE-", b"MESSAGE, PART 1/2-")
    for text in (cleartext, message):
        yield from (text, text.decode().encode("utf-16"), b"> " + text.replace(b"\n", b"\n> "))
        yield from (text.replace(b"\n", each) for each in (b" ", b"<br>", b"\\n", b"%0A"))
        yield text.replace(b"=", b"=3D").replace(b"--", "–".encode())


def _file_seeds():
    alice = _people()[0]
    message, text = engine.encrypt(TEXT, alice), engine.encrypt(TEXT, alice, armored=True)
    key = base64.b64encode(alice.public)
    yield from (message, b'a = "%s"' % base64.b64encode(message), msg(text.decode()))
    yield b"---\n \\x%s\n(1 row)" % message.hex().encode()
    yield b"From a 10:00\nFrom: a\nTo: b\nAutocrypt: keydata=%s\n\n>From\n" % key * 2
    yield b"BEGIN:VCARD\nKEY:%s\n %s" % (key[:9], key[9:])
    yield b"SHA256 (a) = %s\n1: 00 04 32 B4C0E1\n2: F71975" % (b"0" * 64)
    with zipfile.ZipFile(document := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", b"<text:p>%s</text:p>" % text)
    yield document.getvalue()


TARGETS = {
    "keys": (keys, _key_seeds),
    "messages": (messages, _message_seeds),
    "armor": (armor, _armor_seeds),
    "files": (files, _file_seeds),
    "inspector": (inspector, lambda: (*_key_seeds(), *_message_seeds())),
}
