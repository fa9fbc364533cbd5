"""Making the user a new key."""

import unicodedata
from dataclasses import dataclass, field

from pgpgui.language import tr
from pgpgui.openpgp.cert.edit.revocation import NO_REASON, certificate, revocation
from pgpgui.openpgp.cert.generate import PROFILES, Profile, generate_around
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.identity import is_address, join_user_id
from pgpgui.openpgp.packets.secret import PrivateKey
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.operations.context import Context
from pgpgui.operations.unlocking import new_passphrase
from pgpgui.store.fields import OWNER_TRUST, REVOCATION_CERTIFICATE
from pgpgui.trust.levels import OwnerTrust


def kept_certificate(mark: str | None) -> bytes | None:
    """The armored text in a `REVOCATION_CERTIFICATE`, which may also stand there as it is."""
    try:
        return bytes.fromhex(mark) if mark else None
    except ValueError:
        return str(mark).encode()


@dataclass(frozen=True)
class NewKey:
    name: str
    email: str
    passphrase: str = field(repr=False)  # Empty leaves the key unprotected.
    expires: int | None
    profile: Profile = PROFILES["default"]
    only_certifies: bool = False  # Then a subkey signs, in place of the primary key.


def user_id_problem(name: str, email: str) -> str | None:
    name, email = name.strip(), email.strip()
    if not name and not email:
        return tr("Enter a name or an e-mail address.")
    if "<" in name or ">" in name:
        return tr("The name cannot contain < or >; the address has its own field.")
    if email and not is_address(email):
        return tr("The e-mail address should look like name@example.org.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in name + email):
        return tr("The name and address cannot contain control characters.")
    return None


def create_key(context: Context, request: NewKey) -> str:
    """Returns its fingerprint."""
    if problem := user_id_problem(request.name, request.email):
        raise BadData(problem)
    now = context.now()
    profile = request.profile
    primary = profile.signing.make(profile.version, now)
    subkeys = {KeyFlags.ENCRYPT: profile.encryption}
    if request.only_certifies:
        subkeys[KeyFlags.SIGN] = profile.signing
    cert = generate_around(
        primary,
        [join_user_id(request.name, request.email)],
        request.expires,
        new_passphrase(request.passphrase),
        subkeys,
    )
    return keep_new_key(context, cert, primary)


def keep_new_key(context: Context, cert: Cert, primary: PrivateKey) -> str:
    """As the user's own, with a revocation in reserve. Returns its fingerprint."""
    now = cert.key.created
    in_reserve = certificate(cert, revocation(cert, primary, now, NO_REASON))
    context.check()
    with context.keyring.writing() as store:
        store.put(cert, now)
        store.prove(cert.fingerprint, cert.secrets, now)
        store.set_mark(cert.fingerprint, OWNER_TRUST, OwnerTrust.ULTIMATE)
        store.set_mark(cert.fingerprint, REVOCATION_CERTIFICATE, in_reserve.hex())
    return cert.fingerprint
