"""Making new keys."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from pgpgui.language import tr
from pgpgui.openpgp.cert import families
from pgpgui.openpgp.cert.families import Recipe
from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.cert.states import DAY
from pgpgui.openpgp.crypto import aead, ciphers, hashes
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import compressed, signing
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import PrivateKey, UnlockedKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.packets.subpackets import Features, KeyFlags

DEFAULT_LIFETIME = (3 * 365 + 1) * DAY
_LAST_TIME = (1 << 32) - 1


@dataclass(frozen=True)
class Profile:
    version: int
    family: str

    @property
    def signing(self) -> Recipe:
        return families.FAMILIES[self.version][self.family].signing

    @property
    def encryption(self) -> Recipe:
        return families.FAMILIES[self.version][self.family].encryption


PROFILES = {
    "default": Profile(4, families.CURVE25519),
    "rfc4880": Profile(4, families.USUAL_RSA),
    "rfc9580": Profile(6, families.CURVE25519),
    "rfc9980": Profile(6, families.POST_QUANTUM),
}


def preferences(version: int) -> list[sub.Subpacket]:
    """What we advertise. A v4 key leaves out SEIPD v2, since its owner may also use GnuPG."""
    common = [
        sub.CIPHERS(ciphers.AES),
        sub.HASHES((hashes.SHA512, hashes.SHA384, hashes.SHA256)),
        sub.COMPRESSIONS((compressed.ZLIB, compressed.BZIP2, compressed.ZIP, compressed.NONE)),
    ]
    if version < 6:
        return [*common, sub.FEATURES(Features.SEIPD_V1)]
    suites = sub.AEAD_SUITES(((ciphers.AES256, aead.OCB), (ciphers.AES128, aead.OCB)))
    return [*common, suites, sub.FEATURES(Features.SEIPD_V1 | Features.SEIPD_V2)]


def expiry(key: PublicKey, expires: int | None) -> list[sub.Subpacket]:
    if expires is None:
        return []
    if not key.created < expires <= _LAST_TIME:
        raise BadData(tr("A key must expire after it was made, and before the year 2106."))
    return [sub.KEY_LIFETIME(expires - key.created, critical=True)]


def sign_part(
    cert: Cert,
    signer: PrivateKey,
    type_: SignatureType,
    subject: PublicKey | Identity | None,
    time: int,
    hashed: Iterable[sub.Subpacket] = (),
) -> Signature:
    """A signature over the primary key of `cert` and, if given, one of its parts."""
    content = cert.content(signing.signature_version(signer.public), subject)
    return signing.sign(signer, type_, content, time, hashed)


def add_subkey(
    cert: Cert,
    primary: PrivateKey,
    recipe: Recipe,
    flags: KeyFlags,
    *,
    time: int,
    expires: int | None,
    passphrase: bytes | None,
) -> Cert:
    subkey = recipe.make(cert.key.version, time)
    secret = subkey.lock(passphrase, is_subkey=True)
    return bind_subkey(cert, primary, subkey, flags, expires).with_secrets([secret])


def bind_subkey(
    cert: Cert, primary: PrivateKey, subkey: PrivateKey, flags: KeyFlags, expires: int | None
) -> Cert:
    time = subkey.public.created
    hashed = [sub.KEY_FLAGS(flags, critical=True), *expiry(subkey.public, expires)]
    if flags & (KeyFlags.SIGN | KeyFlags.CERTIFY):  # It needs a back-signature (section 5.2.1.8).
        back = sign_part(cert, subkey, SignatureType.PRIMARY_KEY_BINDING, subkey.public, time)
        hashed.append(sub.EMBEDDED(back.packet.body))
    binding = sign_part(cert, primary, SignatureType.SUBKEY_BINDING, subkey.public, time, hashed)
    return cert.adding(binding, subkey.public)


def generate(
    user_ids: Sequence[str],
    *,
    time: int,
    expires: int | None,
    passphrase: bytes | None = None,
    profile: Profile = PROFILES["default"],
    signing_only: bool = False,
) -> Cert:
    """A primary key that certifies and signs, with a subkey that encrypts."""
    primary = profile.signing.make(profile.version, time)
    subkeys = {} if signing_only else {KeyFlags.ENCRYPT: profile.encryption}
    return generate_around(primary, user_ids, expires, passphrase, subkeys)


def generate_around(
    primary: UnlockedKey,
    user_ids: Sequence[str],
    expires: int | None,
    passphrase: bytes | None,
    subkeys: Mapping[KeyFlags, Recipe],
) -> Cert:
    """For a caller that has more to sign with the new primary key.

    The primary key only certifies if one of the subkeys signs.
    """
    uses = KeyFlags.CERTIFY if KeyFlags.SIGN in subkeys else KeyFlags.CERTIFY | KeyFlags.SIGN
    cert, time = self_signed(primary, uses, user_ids, expires), primary.public.created
    cert = cert.with_secrets([primary.lock(passphrase, is_subkey=False)])
    for flags, recipe in subkeys.items():
        cert = add_subkey(
            cert, primary, recipe, flags, time=time, expires=expires, passphrase=passphrase
        )
    return cert


def self_signed(
    primary: PrivateKey, uses: KeyFlags, user_ids: Sequence[str], expires: int | None
) -> Cert:
    version, time = primary.public.version, primary.public.created
    cert = Cert(Part(primary.public))
    properties = [
        sub.KEY_FLAGS(uses, critical=True),
        *expiry(primary.public, expires),
        *preferences(version),
    ]
    if version == 6 or not user_ids:  # Version 6 always states them here (section 10.1.1).
        cert = cert.adding(
            sign_part(cert, primary, SignatureType.DIRECT_KEY, None, time, properties)
        )
    for index, identity in enumerate(map(Identity.user_id, dict.fromkeys(user_ids))):
        hashed = [] if version == 6 else list(properties)
        if index == 0:
            hashed.append(sub.PRIMARY_USER_ID(True))
        signature = sign_part(cert, primary, SignatureType.POSITIVE, identity, time, hashed)
        cert = cert.adding(signature, identity)
    return cert
