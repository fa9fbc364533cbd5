"""Keys, signatures and messages built packet by packet, in forms that the product never writes."""

import functools
from dataclasses import dataclass, replace

from pgpgui.openpgp.cert.model import Cert, Part, lookup_in
from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.cert.secrets import unlock_with
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import aead, algorithms, ciphers, hashes, rsa, s2k
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.message import reader, writer
from pgpgui.openpgp.message.negotiation import Recipient, negotiate
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.packets import encrypted
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.packets.secret import UnlockedKey
from pgpgui.openpgp.packets.session import KeySession
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.packets.subpackets import Features, KeyFlags
from pgpgui.openpgp.policy import DEFAULT
from pgpgui.openpgp.wire import counted, xor

DAY = 86400
BORN = 1_700_000_000  # 2023-11-14
NOW = BORN + 100 * DAY
SESSION = SessionKey(ciphers.AES128, bytes(range(16)))
SIGNS = sub.KEY_FLAGS(KeyFlags.CERTIFY | KeyFlags.SIGN)
ENCRYPTS = sub.KEY_FLAGS(KeyFlags.ENCRYPT)
USUAL = SIGNS, sub.CIPHERS(ciphers.AES), sub.FEATURES(Features.SEIPD_V1)
USUAL_V6 = SIGNS, sub.CIPHERS(ciphers.AES), sub.FEATURES(Features.SEIPD_V1 | Features.SEIPD_V2)


def quick_s2k(monkeypatch):
    """New passphrases are stretched in the usual forms, but hardly at all."""
    iterated, argon2 = s2k.HashedS2k.new, s2k.Argon2S2k.new
    monkeypatch.setattr(s2k.HashedS2k, "new", lambda: replace(iterated(), coded_count=0))
    monkeypatch.setattr(s2k.Argon2S2k, "new", lambda: replace(argon2(), memory_exponent=6))


def packet(tag, body):
    return bytes(Packet(tag, body))


def literal(data, form=b"b", name=b""):
    return packet(Tag.LITERAL, bytes(Literal(form, name)) + data)


def protected(inner, session=SESSION):
    return packet(Tag.PROTECTED_DATA, b"".join(encrypted.encrypt_with_mdc(session, [inner])))


def flipped(data, at, bit=0):
    changed = bytearray(data)
    changed[at] ^= 1 << bit
    return bytes(changed)


def new_key(algorithm=algorithms.EDDSA_LEGACY, version=4, created=BORN):
    return UnlockedKey.generate(version, algorithm, created)


@functools.cache
def rsa_numbers(bits):
    return rsa.generate(bits)


def rsa_key(bits=2048, version=4, created=BORN, *, days=0):
    public, secret = rsa_numbers(bits)
    if version >= 4:
        return UnlockedKey(PublicKey.build(version, created, algorithms.RSA, public), secret)
    body = bytes([version]) + created.to_bytes(4) + days.to_bytes(2) + b"\1" + public
    return UnlockedKey(PublicKey.parse(body), secret)


def craft(
    key, type_, content, hashed=(), *, unhashed=(), time=BORN, hash_id=hashes.SHA512, version=None
):
    """Any signature, hashed here from the standards' text and not by the engine."""
    public, algorithm = key.public, hashes.get(hash_id)
    version = version or public.version
    salt = b""
    if version < 4:
        covered = trailer = bytes([type_]) + time.to_bytes(4)
        head = bytes([version, 5]) + covered + public.key_id + bytes([public.algorithm, hash_id])
    else:
        size = 4 if version == 6 else 2
        area = sub.join([sub.CREATED(time), *hashed] if time else hashed)
        covered = bytes([version, type_, public.algorithm, hash_id]) + counted(area, size)
        head = covered + counted(sub.join([sub.ISSUER_ID(public.key_id), *unhashed]), size)
        metadata = bytes(6) if version == 5 and type_ < 2 else b""
        length = len(covered).to_bytes(8 if version == 5 else 4)
        trailer = covered + metadata + bytes([version, 0xFF]) + length
        salt = bytes(range(algorithm.salt_size)) if version == 6 else b""
    digest = algorithm.digest(salt + content + trailer)
    body = head + digest[:2] + (counted(salt) if version == 6 else b"")
    return Signature.parse(Packet(Tag.SIGNATURE, body + key.sign(algorithm, digest)))


@dataclass(frozen=True)
class Owner:
    """A secret key that grows one signature at a time. Each method returns a new one."""

    key: UnlockedKey
    cert: Cert

    @classmethod
    def bare(cls, key=None):
        key = key or new_key()
        return cls(
            key, Cert(Part(key.public), unverified_secrets=(key.lock(None, is_subkey=False),))
        )

    def signed(self, type_, subject=None, hashed=(), *, by=None, **options):
        by = by or self.key
        content = self.cert.content(options.get("version", by.public.version), subject)
        signature = craft(by, type_, content, hashed, **options)
        return replace(self, cert=self.cert.adding(signature, subject))

    def named(self, name="Alice", hashed=USUAL, **options):
        name = name if isinstance(name, bytes) else name.encode()
        identity = Identity(Packet(Tag.USER_ID, name))
        return self.signed(SignatureType.POSITIVE, identity, hashed, **options)

    def back_signature(self, subkey, type_=SignatureType.PRIMARY_KEY_BINDING):
        content = self.cert.content(subkey.public.version, subkey.public)
        return sub.EMBEDDED(craft(subkey, type_, content).packet.body)

    def bound(self, subkey, hashed=(ENCRYPTS,), **options):
        cert = self.signed(SignatureType.SUBKEY_BINDING, subkey.public, hashed, **options).cert
        if not cert.secret_for(subkey.public):
            cert = replace(
                cert, unverified_secrets=(*cert.secrets, subkey.lock(None, is_subkey=True))
            )
        return replace(self, cert=cert)

    def view(self, policy=DEFAULT, time=NOW, others=()):
        """Of the key as it reads back from its packets."""
        return CertView(read_cert(bytes(self.cert)), policy, time, lookup_in(others))

    @property
    def public(self):
        return bytes(self.cert.without_secrets())


def person(name="Alice", hashed=USUAL):
    return Owner.bare().named(name, hashed).bound(new_key(algorithms.ECDH))


def v6_person(name="Vera", signing=algorithms.ED25519, encryption=algorithms.X25519):
    owner = Owner.bare(new_key(signing, 6)).signed(SignatureType.DIRECT_KEY, None, USUAL_V6)
    return owner.named(name, ()).bound(new_key(encryption, 6))


def pgp2_person(name="Phil", version=3, **options):
    return Owner.bare(rsa_key(1024, version, **options)).named(name, hash_id=hashes.MD5)


def flooded(owner, count):
    """The public key with certifications by as many strangers, whose keys nobody has."""
    (part,) = owner.cert.unverified_identities
    model = craft(new_key(), SignatureType.GENERIC, b"")
    body, issuer = model.packet.body, model.issuers[0]
    flood = (packet(Tag.SIGNATURE, body.replace(issuer, n.to_bytes(8))) for n in range(count))
    user_id = bytes(part.subject.packet)
    return owner.public.replace(user_id, user_id + b"".join(flood), 1)


def session_for(owner, session=SESSION, *, hidden=False):
    """A version 3 session key packet to the last key, whatever its flags."""
    body = KeySession.seal(session, owner.cert.keys[-1], 3, hidden=hidden)
    return packet(Tag.PUBLIC_KEY_SESSION_KEY, body)


def signers(*owners, policy=DEFAULT):
    return writer.Signers.unlock([each.view(policy) for each in owners], unlock_with(), NOW)


def plan_for(*owners, policy=DEFAULT, hidden=False, **options):
    return negotiate([Recipient(each.view(policy), hidden=hidden) for each in owners], **options)


def encrypt(data, *owners, policy=DEFAULT, hidden=False, **options):
    plan = plan_for(*owners, policy=policy, hidden=hidden, has_password="passwords" in options)
    return b"".join(writer.encrypt([data], plan, **options))


def verifier(*owners, policy=DEFAULT, time=NOW):
    return Verifier(lookup_in(read_cert(bytes(each.cert)) for each in owners), policy, time)


def librepgp(inner, session=SESSION, mode_id=aead.OCB, size=64):
    """Packet 20, in chunks of `size` octets."""
    mode = aead.get(mode_id)
    box = mode.new(ciphers.get(session.cipher_id), session.key)
    head = bytes([0xD4, 1, session.cipher_id, mode_id, size.bit_length() - 7])
    start = b"n" * mode.nonce_size
    body, chunks = head[1:] + start, (inner[at : at + size] for at in range(0, len(inner), size))
    for index, chunk in enumerate([*chunks, b""]):
        associated = head + index.to_bytes(8) + (b"" if chunk else len(inner).to_bytes(8))
        body += box.encrypt(xor(start, index.to_bytes(len(start))), chunk, associated)
    return packet(Tag.OCB_DATA, body)


def read(message, *owners, policy=DEFAULT, time=NOW, **secrets):
    """The content and the report, with these people's keys and `SESSION` at hand."""
    judge, written = verifier(*owners, policy=policy, time=time), []
    secrets.setdefault("session_keys", [] if owners or secrets else [SESSION])
    chunks = [message] if isinstance(message, bytes) else message
    report = reader.read_message(chunks, written.append, judge, Secrets(judge.lookup, **secrets))
    return b"".join(written), report


def judge(signature, data, *owners, **options):
    signatures = reader.read_signatures([bytes(signature)])
    (verdict,) = reader.verify_detached(signatures, [data], verifier(*owners, **options)).verdicts
    return verdict
