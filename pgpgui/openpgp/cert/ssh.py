"""An authentication key as a line for OpenSSH's authorized_keys."""

from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicNumbers
from cryptography.hazmat.primitives.asymmetric.types import PublicKeyTypes

from pgpgui.language import tr
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import curves
from pgpgui.openpgp.crypto.ecdsa import Ecdsa
from pgpgui.openpgp.crypto.eddsa import Eddsa
from pgpgui.openpgp.crypto.rsa import Rsa
from pgpgui.openpgp.errors import BadData, Unsupported, UnusableKey
from pgpgui.openpgp.packets.key import BAD_NUMBERS, PublicKey
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.openpgp.text import hexadecimal

SSH_FAMILIES = ("Curve25519", "RSA", "NIST")  # How the names of those that OpenSSH takes begin.


def authentication_keys(view: CertView) -> list[PublicKey]:
    """The valid ones, the newest first."""
    valid = [key for key in view.keys if key.status == view.status == Status.VALID]
    able = [key.public for key in reversed(valid) if KeyFlags.AUTHENTICATE in key.flags]
    return sorted(able, key=lambda key: key.created, reverse=True)


def _primitive(key: PublicKey) -> PublicKeyTypes:
    material = key.material
    if isinstance(material, Rsa):
        return RSAPublicNumbers(material.e, material.n).public_key()
    if isinstance(material, Eddsa) and material.curve is curves.ED25519:
        return material.curve.public(material.point)
    if isinstance(material, Ecdsa) and material.curve.name.startswith("NIST"):
        return material.curve.public(material.point)
    raise Unsupported(tr("OpenSSH cannot use {algorithm} keys.", algorithm=material.name))


def openssh_line(view: CertView, key: PublicKey | None = None) -> str:
    """Of `key`, or else of the newest authentication key. The comment is the one GnuPG gives."""
    from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat  # Slow.

    able = [each for each in authentication_keys(view) if key in (None, each)]
    if not able:
        raise UnusableKey(
            tr(
                "The key of {name} has no valid subkey for authentication; its owner can add one.",
                name=view.name,
            )
        )
    try:
        line = _primitive(able[0]).public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH)
    except BAD_NUMBERS:
        raise BadData(tr("The key {fingerprint} is damaged.", fingerprint=able[0].hex)) from None
    return f"{line.decode()} openpgp:0x{hexadecimal(able[0].key_id[-4:])}\n"
