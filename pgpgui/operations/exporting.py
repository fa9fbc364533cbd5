"""Taking keys out of the keyring."""

from collections.abc import Sequence
from pathlib import Path

from pgpgui.openpgp.cert.model import export
from pgpgui.openpgp.errors import UnusableKey
from pgpgui.operations import files
from pgpgui.operations.context import Context


def export_keys(
    context: Context, fingerprints: Sequence[str], *, secret: bool = False, armor: bool = True
) -> bytes:
    """With no fingerprints, all keys, or all that have a secret. Secrets stay as protected."""
    certs = []
    with context.keyring.reading() as store:
        chosen = fingerprints or (store.secret_fingerprints() if secret else store.fingerprints())
        for index, fingerprint in enumerate(dict.fromkeys(chosen)):
            context.progress(index, len(chosen))
            certs.append(store.get(fingerprint))
            if secret and not certs[-1].has_secret:
                raise UnusableKey(f"The key {fingerprint} has no secret part here.")
    return export(certs, secret=secret, armor=armor)


def export_to_file(
    context: Context, fingerprints: Sequence[str], target: files.Target, *, secret: bool = False
) -> Path:
    """Binary if the name ends as binary OpenPGP files do, else armored."""
    armor = target.path.suffix.lower() not in (".gpg", ".pgp")
    data = export_keys(context, fingerprints, secret=secret, armor=armor)
    return files.save(context, target, [data], private=secret)
